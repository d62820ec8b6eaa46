namespace HammingStream.Formats;

/// <summary>What follows the bytes handed to a <see cref="Transcoder"/>.</summary>
internal enum InputState
{
    /// <summary>More input, or the end, comes without a wait.</summary>
    Continues,

    /// <summary>Perhaps nothing for a long time, so no output may be held back that could be given now.</summary>
    Paused,

    /// <summary>Nothing, as far as is known. A file may yet grow, so a transcoder must be able to go on from here.</summary>
    Ended,
}
