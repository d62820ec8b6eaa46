namespace HammingStream.Tests;

/// <summary>A seekable stream that fails any read which touches a bad range, and counts what is read.</summary>
internal sealed class BadDisk(byte[] content, params (int Start, int Length)[] bad) : MemoryStream(content, writable: false)
{
    public IOException Error { get; } = new("Input/output error");

    public bool IsGone { get; set; }

    public int Reads { get; private set; }

    public long BytesRead { get; private set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        Reads++;
        long end = Math.Min(Length, Position + count);
        if (IsGone || bad.Any(range => Position < range.Start + range.Length && end > range.Start))
        {
            throw Error;
        }

        int read = base.Read(buffer, offset, count);
        BytesRead += read;
        return read;
    }
}
