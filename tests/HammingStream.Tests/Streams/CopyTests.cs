namespace HammingStream.Tests;

/// <summary>Copying from a decoder that can seek.</summary>
[Trait("DiffersBy", "Runtime")]
public class CopyTests
{
    private static readonly byte[] Data = Sample.Bytes(100_000);
    private static readonly byte[] Archive = Wire.Encode(Data, HammingOptions.Archive);

    [Fact]
    public void CopyTo_reads_the_input_once()
    {
        var disk = new BadDisk(Archive);
        using var decoder = new HammingDecodingStream(disk, HammingOptions.Archive);
        var copy = new MemoryStream();
        decoder.CopyTo(copy);
        Wire.AssertSame(Data, copy.ToArray());
        Assert.Equal(Archive.Length, disk.BytesRead);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task CopyToAsync_tries_no_synchronous_read(bool withToken)
    {
        var inner = new AsyncOnlyFile(Archive);
        await using var decoder = new HammingDecodingStream(inner, HammingOptions.Archive);
        var copy = new MemoryStream();
        await (withToken ? decoder.CopyToAsync(copy, CancellationToken.None) : decoder.CopyToAsync(copy));
        Wire.AssertSame(Data, copy.ToArray());
        Assert.Equal(0, inner.RefusedReads);
    }

    [Fact]
    public async Task Code_that_knows_only_Stream_can_copy_from_an_async_only_file_too()
    {
        await using var decoder = new HammingDecodingStream(new AsyncOnlyFile(Archive), HammingOptions.Archive);
        Wire.AssertSame(Data, await decoder.ReadToEndAsync());
    }

    /// <summary>Refuses synchronous reads, as a buffered request body does in ASP.NET Core.</summary>
    private sealed class AsyncOnlyFile(byte[] content) : MemoryStream(content)
    {
        public int RefusedReads { get; private set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            RefusedReads++;
            throw new InvalidOperationException("Synchronous operations are disallowed.");
        }

        public override async Task<int> ReadAsync(
            byte[] buffer, int offset, int count, CancellationToken cancellationToken)
        {
            await Task.Yield();
            return base.Read(buffer, offset, count);
        }

        public override async ValueTask<int> ReadAsync(
            Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            byte[] bytes = new byte[buffer.Length];
            await Task.Yield();
            int count = base.Read(bytes, 0, bytes.Length);
            bytes.AsSpan(0, count).CopyTo(buffer.Span);
            return count;
        }
    }
}
