using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class AbortTests
{
    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public async Task It_does_no_IO_and_disposal_then_sends_nothing_and_throws_nothing(HammingFormat format)
    {
        var inner = new ProbeStream();
        var encoder = new HammingEncodingStream(inner, Wire.Options(format));
        encoder.WriteByte(1);
        inner.Calls.Clear();
        inner.Before = call => throw new IOException(call);
        encoder.Abort();
        encoder.Abort();
        Assert.Empty(inner.Calls);
        Assert.Throws<IOException>(() => encoder.WriteByte(2));

        await encoder.DisposeAsync();
        encoder.Abort();
        Assert.Equal(["Dispose"], inner.Calls.Distinct());
    }

    [Fact]
    public async Task Async_calls_on_a_failed_stream_return_faulted_tasks()
    {
        await using var duplex = new HammingDuplexStream(new ProbeStream());
        duplex.Abort();
        Task[] calls = [duplex.WriteAsync([1], 0, 1), duplex.FlushAsync(), duplex.CompleteAsync().AsTask(), duplex.ReadAsync([0], 0, 1)];
        Assert.All(calls, call => Assert.IsType<IOException>(call.Exception.InnerException));
    }

    [Fact]
    public async Task Pipes_are_completed_with_an_exception_and_a_pending_read_ends()
    {
        (PipePair left, PipePair right) = Link.Pipes();
        await using var duplex = new HammingDuplexStream(left);
        Task<byte[]> read = duplex.TakeAsync(1);
        duplex.Abort();
        await Assert.ThrowsAsync<IOException>(() => right.Input.ReadAsync().AsTask());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => read);
        await Assert.ThrowsAsync<IOException>(async () => await right.Output.FlushAsync());
    }

    [Fact]
    public void A_writing_decoder_does_not_then_complain_of_truncation()
    {
        var pipe = new Pipe();
        var decoder = new HammingDecodingStream(pipe.Writer, HammingOptions.Framed, leaveOpen: true);
        decoder.WriteByte(0x48);
        decoder.Abort();
        decoder.Dispose();
        Assert.False(pipe.Reader.TryRead(out _));
    }
}
