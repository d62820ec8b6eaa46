namespace HammingStream.Formats;

/// <summary>A decoder that can make good, or else report, input that the source cannot read.</summary>
internal interface IToleratesHoles
{
    /// <summary>Says that the next <paramref name="length"/> bytes of input are stand-ins. All earlier input has been consumed.</summary>
    void NoteUnreadable(int length, IOException error);
}
