using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class PipeTests
{
    private readonly Pipe _pipe = new();

    [Fact]
    public async Task CancelPendingRead_cancels_one_read_and_loses_nothing()
    {
        await using var decoder = new HammingDecodingStream(_pipe.Reader);
        await _pipe.Writer.WriteAsync(new byte[] { 0xD9 });
        Task<byte[]> read = decoder.TakeAsync(1);
        _pipe.Reader.CancelPendingRead();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => read);
        await _pipe.Writer.WriteAsync(new byte[] { 0x68 });
        Assert.Equal([0xCA], await decoder.TakeAsync(1));
    }

    [Fact]
    public async Task Disposal_ends_a_pending_read()
    {
        var decoder = new HammingDecodingStream(_pipe.Reader);
        Task<byte[]> read = decoder.TakeAsync(1);
        await decoder.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => read);
        Assert.True((await _pipe.Writer.FlushAsync()).IsCompleted);
    }

    [Fact]
    public void The_writers_exception_surfaces()
    {
        using var decoder = new HammingDecodingStream(_pipe.Reader);
        _pipe.Writer.Complete(new FormatException());
        Assert.Throws<FormatException>(() => decoder.ReadByte());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_reader_that_has_gone_fails_the_write(bool withException)
    {
        using var encoder = new HammingEncodingStream(_pipe.Writer);
        _pipe.Reader.Complete(withException ? new FormatException() : null);
        Assert.Throws(withException ? typeof(FormatException) : typeof(IOException), () => encoder.WriteByte(1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Disposal_completes_the_pipe_unless_it_is_left_open(bool leaveOpen)
    {
        await using (var encoder = new HammingEncodingStream(_pipe.Writer, leaveOpen: leaveOpen))
        {
            encoder.WriteByte(1);
        }

        ReadResult result = await _pipe.Reader.ReadAsync();
        Assert.Equal((2, !leaveOpen), (result.Buffer.Length, result.IsCompleted));

        var other = new Pipe();
        await new HammingDecodingStream(other.Reader, leaveOpen: leaveOpen).DisposeAsync();
        Assert.Equal(!leaveOpen, (await other.Writer.FlushAsync()).IsCompleted);
    }

    [Fact]
    public async Task A_writing_decoder_hands_its_error_to_the_pipes_reader()
    {
        var decoder = new HammingDecodingStream(_pipe.Writer);
        decoder.WriteByte(0xD9);
        await Assert.ThrowsAsync<InvalidDataException>(() => decoder.DisposeAsync().AsTask());
        await Assert.ThrowsAsync<InvalidDataException>(() => _pipe.Reader.ReadAsync().AsTask());
    }
}
