using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Where a reading stream gets its input.</summary>
internal interface ISource
{
    /// <summary>Whether <see cref="Peek"/> has more bytes without a fill.</summary>
    bool HasInput { get; }

    /// <summary>Waits for at least one byte, or the end. If it throws, nothing is lost.</summary>
    void Fill(int sizeHint);

    /// <inheritdoc cref="Fill"/>
    ValueTask FillAsync(int sizeHint, CancellationToken cancellationToken);

    /// <summary>The next run of bytes at hand, which may be empty, and what follows it.</summary>
    ReadOnlySpan<byte> Peek(out InputState state);

    void Consume(int count);

    /// <summary>Ends a series of peeks.</summary>
    /// <param name="finished">Whether the rest of the input belongs to someone else, and should be given back if it can be.</param>
    void Settle(bool finished);

    /// <summary>Wakes a waiting fill, where that is possible.</summary>
    void Interrupt();

    ValueTask CloseAsync(bool sync);
}
