namespace HammingStream.Formats;

/// <summary>Why a <see cref="Transcoder"/> stopped. It may have written output in every case.</summary>
internal enum TranscodeStatus
{
    /// <summary>All the input was consumed.</summary>
    NeedInput,

    /// <summary>More output is ready. This holds for an empty destination too, which makes it a way to ask.</summary>
    OutputFull,

    /// <summary>An event comes next that should follow the output so far. Deliver that output, then call again.</summary>
    Break,

    /// <summary>The output is complete.</summary>
    Done,

    /// <summary>The input is bad, as <see cref="Transcoder.Error"/> explains. Further calls say the same, unless more input mends it.</summary>
    Invalid,
}
