namespace HammingStream.Formats;

/// <summary>A decoder that can start anywhere in its data, if its input can be read at any offset.</summary>
internal interface ISeekableDecoder
{
    /// <summary>The offset in the data of the next byte to be decoded.</summary>
    long Position { get; }

    /// <summary>The last position that input of <paramref name="inputLength"/> bytes could be asked for.</summary>
    long MaxPosition(long inputLength);

    /// <summary>The subscribers and counters.</summary>
    DecoderEvents Events { get; }

    DataEnd FindEnd(IRandomInput input);

    /// <summary>Moves <paramref name="input"/> to where <paramref name="position"/> is decoded from, and follows it.</summary>
    void MoveTo(long position, IRandomInput input);
}
