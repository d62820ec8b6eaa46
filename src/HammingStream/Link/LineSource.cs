namespace HammingStream.Link;

/// <summary>Where a link gets its line.</summary>
/// <param name="Open">Gives the stream.</param>
/// <param name="Reopens">Whether it can give another when that one has failed.</param>
/// <param name="LeaveOpen">Whether the stream is the program's to close.</param>
internal sealed record LineSource(Func<CancellationToken, ValueTask<Stream>> Open, bool Reopens, bool LeaveOpen);
