namespace HammingStream;

/// <summary>Which way data moves through a stream that wraps another <see cref="Stream"/>.</summary>
public enum HammingStreamMode
{
    /// <summary>The wrapper reads from the inner stream, and you read the result from the wrapper.</summary>
    Read,

    /// <summary>You write to the wrapper, and it writes the result to the inner stream.</summary>
    Write,
}
