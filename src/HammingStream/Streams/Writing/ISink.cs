namespace HammingStream.Streams.Writing;

/// <summary>Where a writing stream puts its output.</summary>
internal interface ISink
{
    /// <summary>Whether a send failed only because nobody is reading any more.</summary>
    bool IsReaderGone { get; }

    /// <summary>Whether this is a pipe that is to be left open.</summary>
    bool IsBorrowedPipe { get; }

    /// <summary>Room for at least <paramref name="sizeHint"/> bytes.</summary>
    Span<byte> GetSpan(int sizeHint);

    /// <summary>Passes on the first <paramref name="count"/> bytes of that room, which may be none.</summary>
    void Send(int count);

    /// <inheritdoc cref="Send"/>
    ValueTask SendAsync(int count, CancellationToken cancellationToken);

    /// <summary>Flushes what was sent, and a provisional byte too if the next send can replace it.</summary>
    ValueTask FlushAsync(byte? provisional, Wait wait);

    /// <summary>From now on, a send is done once its bytes are safely queued, however far behind the reader is.</summary>
    void StopWaitingForReader();

    /// <summary>Returns its buffer, because nothing may be sent for a long time.</summary>
    void Rest();

    /// <summary>Wakes a waiting send, where that is possible.</summary>
    void Interrupt();

    /// <param name="fault">Why the output is incomplete, if it is.</param>
    /// <param name="wait">Whether to block.</param>
    ValueTask CloseAsync(Exception? fault, Wait wait);
}
