using System.Buffers;
using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class PipeDisposalTests
{
    // Each run is one try at a race between disposal and a running call.
    private const int Runs = 500;

    private static readonly byte[] Message = Sample.Bytes(5);

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public async Task Pipes_that_share_a_socket_send_everything_before_either_closes_it(bool async, bool readPending)
    {
        (Stream near, Stream far) = Link.Tcp();
        await using var receiver = new HammingDuplexStream(far);
        var sender = new HammingDuplexStream(new PipePair(PipeReader.Create(near), PipeWriter.Create(near)));
        Task read = readPending ? sender.TakeAsync(1) : Task.CompletedTask;
        sender.Output.Write(Message);
        await DisposeAsync(sender, async);

        Assert.Equal(Message, await receiver.ReadToEndAsync());
        Assert.False(near.CanRead);
        Assert.IsNotType<InvalidDataException>(await Record.ExceptionAsync(() => read));
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public async Task A_pending_read_leaves_no_cancellation_for_the_next_reader(bool async, bool dataArrives)
    {
        for (int run = 0; run < Runs; run++)
        {
            var pipe = new Pipe();
            var decoder = new HammingDecodingStream(pipe.Reader, leaveOpen: true);
            Task<int> read = decoder.ReadAsync(new byte[1]).AsTask();
            if (dataArrives)
            {
                await pipe.Writer.WriteAsync(new byte[2]);
            }

            await DisposeAsync(decoder, async);
            await pipe.Writer.WriteAsync(Message);
            ReadResult next = await pipe.Reader.ReadAsync();
            Assert.False(next.IsCanceled);
            Assert.Equal(Message, next.Buffer.ToArray()[^Message.Length..]);
            await Record.ExceptionAsync(() => read);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_pending_write_leaves_no_cancellation_for_the_next_writer(bool async)
    {
        for (int run = 0; run < Runs; run++)
        {
            var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 2, resumeWriterThreshold: 1));
            var encoder = new HammingEncodingStream(pipe.Writer, HammingOptions.Unpacked, leaveOpen: true);
            Task write = encoder.WriteAsync(Message).AsTask();
            pipe.Reader.AdvanceTo((await pipe.Reader.ReadAsync()).Buffer.End);

            await DisposeAsync(encoder, async);
            Assert.False((await pipe.Writer.FlushAsync()).IsCanceled);
            await Record.ExceptionAsync(() => write);
        }
    }

    private static ValueTask DisposeAsync(Stream stream, bool async)
    {
        if (async)
        {
            return stream.DisposeAsync();
        }

        stream.Dispose();
        return default;
    }
}
