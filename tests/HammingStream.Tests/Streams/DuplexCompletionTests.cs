using System.Buffers;
using System.IO.Pipelines;
using System.Net.Sockets;

namespace HammingStream.Tests;

/// <summary>An end marker means that everything written, by any route, was sent.</summary>
[Trait("DiffersBy", "Runtime")]
public class DuplexCompletionTests
{
    // More than the buffers of a loopback connection hold.
    private const int Flood = 16 << 20;

    private static readonly byte[] Message = Sample.Bytes(5);

    public static TheoryData<string> Completions => ["Complete", "CompleteAsync", "Output.Complete", "Output.CompleteAsync"];

    [Theory]
    [MemberData(nameof(Completions))]
    public async Task Completion_sends_what_the_output_pipe_holds(string completion)
    {
        (Stream near, Stream far) = Link.Tcp();
        await using HammingDuplexStream sender = new(near), receiver = new(far);
        sender.Output.Write(Message);
        await CompleteAsync(sender, completion);
        await CompleteAsync(sender, completion);
        Assert.Equal(Message, await receiver.ReadToEndAsync());
    }

    [Theory]
    [MemberData(nameof(Completions))]
    public async Task Completion_waits_for_a_send_whose_flush_was_canceled(string completion)
    {
        (PipePair left, PipePair right) = Link.Pipes(new PipeOptions(pauseWriterThreshold: 10, resumeWriterThreshold: 5));
        await using HammingDuplexStream sender = new(left), receiver = new(right);
        ValueTask<FlushResult> flush = sender.Output.WriteAsync(Message);
        sender.Output.CancelPendingFlush();
        await flush;
        sender.Output.Write(Message);

        Task completing = CompleteAsync(sender, completion);
        byte[] received = await receiver.ReadToEndAsync();
        Assert.Equal([.. Message, .. Message], received);
        await completing;
    }

    [Theory]
    [MemberData(nameof(Completions))]
    public async Task Completion_gives_up_on_a_stalled_peer_after_the_write_timeout(string completion)
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        await using var receiver = new HammingDuplexStream(far);
        var sender = new HammingDuplexStream(near) { WriteTimeout = 100 };
        sender.Output.Write(new byte[Flood]);
        await Assert.ThrowsAsync<IOException>(() => CompleteAsync(sender, completion));
        await sender.DisposeAsync();
        await Assert.ThrowsAsync<InvalidDataException>(receiver.ReadToEndAsync);
    }

    [Fact]
    public async Task A_canceled_completion_sends_no_end_marker()
    {
        (NetworkStream near, NetworkStream far) = Link.Tcp();
        await using var receiver = new HammingDuplexStream(far);
        using var cancellation = new CancellationTokenSource();
        var sender = new HammingDuplexStream(near);
        sender.Output.Write(new byte[Flood]);
        Task completing = sender.CompleteAsync(cancellation.Token).AsTask();
        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => completing.WaitAsync(Sample.Patience));
        await sender.DisposeAsync();
        await Assert.ThrowsAsync<InvalidDataException>(receiver.ReadToEndAsync);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_output_pipe_takes_nothing_after_completion(bool usedBefore)
    {
        using var sender = new HammingDuplexStream(new ProbeStream());
        if (usedBefore)
        {
            sender.Output.Write(Message);
        }

        sender.Complete();
        Assert.Throws<InvalidOperationException>(() => sender.Output.Write(Message));
    }

    [Fact]
    public async Task No_end_marker_follows_output_that_collided_with_a_write()
    {
        (PipePair left, PipePair right) = Link.Pipes(new PipeOptions(pauseWriterThreshold: 10, resumeWriterThreshold: 5));
        await using HammingDuplexStream sender = new(left), receiver = new(right);
        Task blocked = sender.WriteAsync(Message).AsTask();
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await sender.Output.WriteAsync(Message));
        Assert.Equal(Message, await receiver.TakeAsync(Message.Length));
        await blocked;

        Task<byte[]> rest = receiver.ReadToEndAsync();
        await Assert.ThrowsAsync<IOException>(() => sender.CompleteAsync().AsTask());
        await sender.DisposeAsync();
        await Assert.ThrowsAsync<InvalidOperationException>(() => rest);
    }

    private static Task CompleteAsync(HammingDuplexStream stream, string completion)
    {
        Task completing = completion switch
        {
            "Complete" => Task.Run(stream.Complete),
            "CompleteAsync" => stream.CompleteAsync().AsTask(),
            "Output.Complete" => Task.Run(() => stream.Output.Complete()),
            _ => stream.Output.CompleteAsync().AsTask(),
        };
        return completing.WaitAsync(Sample.Patience);
    }
}
