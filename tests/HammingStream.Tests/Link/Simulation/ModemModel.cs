namespace HammingStream.LinkSimulation;

/// <summary>A modem that sends more slowly than its port, and drops the bytes that its buffer has no room for.</summary>
/// <param name="BufferLength">The bytes that can wait in it.</param>
/// <param name="Slowdown">How many times slower than the port it sends.</param>
internal sealed record ModemModel(int BufferLength, int Slowdown = 4)
{
    /// <summary>It needs a shared line, since it is deaf while it sends.</summary>
    public static ModemModel Radio { get; } = new(BufferLength: 512) { BlockLength = 58, BlockOverhead = 0.1 };

    /// <summary>The most bytes that it stores and then forwards together. A collision loses them all.</summary>
    public int BlockLength { get; init; } = 1;

    /// <summary>The seconds that each block takes beside its bytes.</summary>
    public double BlockOverhead { get; init; }

    public bool IsRadio => BlockLength > 1;
}
