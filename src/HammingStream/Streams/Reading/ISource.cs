using HammingStream.Formats;

namespace HammingStream.Streams.Reading;

/// <summary>Where a reading stream gets its input.</summary>
internal interface ISource
{
    /// <summary>Whether <see cref="Peek"/> has more bytes without a fill.</summary>
    bool HasInput { get; }

    /// <summary>Whether this is a pipe that is to be left open.</summary>
    bool IsBorrowedPipe { get; }

    /// <summary>Waits for at least one byte, or the end. If it throws, nothing is lost.</summary>
    void Fill(FillRequest request);

    /// <inheritdoc cref="Fill"/>
    ValueTask FillAsync(FillRequest request, CancellationToken cancellationToken);

    /// <summary>The next run of bytes at hand, which may be empty, and what follows it.</summary>
    ReadOnlySpan<byte> Peek(out InputState state);

    void Consume(int count);

    /// <summary>Ends a series of peeks.</summary>
    /// <param name="finished">Whether the rest of the input belongs to someone else, and should be given back if it can be.</param>
    void Settle(bool finished);

    /// <summary>Makes the next fill ask for more, although the input seemed to have ended.</summary>
    void ForgetEnd();

    /// <summary>Wakes a waiting fill, where that is possible.</summary>
    void Interrupt();

    /// <param name="fault">Why the reading was given up, if it was.</param>
    /// <param name="wait">Whether to block.</param>
    ValueTask CloseAsync(Exception? fault, Wait wait);
}
