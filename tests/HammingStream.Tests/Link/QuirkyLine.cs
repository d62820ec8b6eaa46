namespace HammingStream.Tests;

/// <summary>A line that has only blocking calls, as Mono's serial port does, and that can be made to misbehave.</summary>
internal class QuirkyLine(Stream inner) : UnseekableStream
{
    public Action BeforeRead { get; init; }

    public Action BeforeWrite { get; init; }

    protected Stream Inner => inner;

    public override int Read(byte[] buffer, int offset, int count)
    {
        BeforeRead?.Invoke();
        return inner.Read(buffer, offset, count);
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        BeforeWrite?.Invoke();
        inner.Write(buffer, offset, count);
    }

    public override void Flush() => inner.Flush();

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }
}
