using System.Buffers;
using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class DuplexTests
{
    [Fact]
    public void A_write_that_fits_a_frame_is_one_inner_write_and_only_Flush_and_Complete_flush()
    {
        var inner = new ProbeStream();
        using var duplex = new HammingDuplexStream(inner, HammingOptions.Packed);
        byte[] data = Sample.Bytes(65537);
        duplex.Write(data, 0, 1);
        duplex.Write([]);
        duplex.Write(data, 1, 65536);
        duplex.Flush();
        duplex.Complete();
        Assert.Equal(["Write", "Write", "Flush", "Write", "Flush"], inner.Calls);
        Assert.Equal(Reference.Frames(data, 1, 65536, 0), inner.Writes);
    }

    [Fact]
    public async Task Complete_ends_only_the_sending_half()
    {
        (Stream left, Stream right) = Link.Tcp();
        await using HammingDuplexStream client = new(left), server = new(right);
        client.WriteByte(1);
        client.Complete();
        Assert.Equal([1], await server.ReadToEndAsync());
        server.WriteByte(2);
        Assert.Equal(2, client.ReadByte());
    }

    [Fact]
    public async Task A_dropped_connection_is_an_error_on_reading_and_none_on_disposal()
    {
        (Stream left, Stream right) = Link.Tcp();
        HammingDuplexStream client = new(left), server = new(right);
        client.WriteByte(1);
        await left.DisposeAsync();
        Assert.Equal(1, server.ReadByte());
        Assert.Contains("end marker", Assert.Throws<InvalidDataException>(() => server.ReadByte()).Message);

        // This write draws a reset, so that the end marker cannot be sent.
        server.WriteByte(2);
        await server.DisposeAsync();
        client.Dispose();
    }

    [Fact]
    public async Task Frames_larger_than_the_pause_threshold_pass_both_ways_at_once()
    {
        (PipePair left, PipePair right) = Link.Pipes(new PipeOptions(pauseWriterThreshold: 100, resumeWriterThreshold: 50));
        await using HammingDuplexStream one = new(left), other = new(right);
        byte[] data = Sample.Bytes(500_000);
        byte[][] received = await Task.WhenAll(ExchangeAsync(one), ExchangeAsync(other));
        Assert.All(received, each => Wire.AssertSame(data, each));

        async Task<byte[]> ExchangeAsync(HammingDuplexStream end)
        {
            Task<byte[]> read = end.ReadToEndAsync();
            await end.WriteAsync(data);
            await end.CompleteAsync();
            return await read;
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Completing_the_output_pipe_ends_the_half_unless_it_failed(bool failed)
    {
        (PipePair left, PipePair right) = Link.Pipes();
        HammingDuplexStream sender = new(left), receiver = new(right);
        await sender.Output.WriteAsync(new byte[] { 1 });
        ReadResult first = await receiver.Input.ReadAsync();
        Assert.Equal([1], first.Buffer.ToArray());
        receiver.Input.AdvanceTo(first.Buffer.End);

        sender.Output.Write<byte>([2]);
        await sender.Output.CompleteAsync(failed ? new FormatException() : null);
        await sender.DisposeAsync();
        Task<byte[]> rest = receiver.Input.AsStream().ReadToEndAsync();
        if (failed)
        {
            await Assert.ThrowsAsync<FormatException>(() => rest);
        }
        else
        {
            Assert.Equal([2], await rest);
        }
    }

    [Fact]
    public async Task A_ruined_message_is_reported_without_waiting_for_the_next()
    {
        (PipePair left, PipePair right) = Link.Pipes();
        await using var duplex = new HammingDuplexStream(right);
        var damage = new List<HammingDamage>();
        duplex.DamageDetected += (_, range) => damage.Add(range);
        await left.Output.WriteAsync(Reference.Frames(new byte[64], 64, 0)[0].Overwritten(20, Sample.Bytes(100)));
        await Assert.ThrowsAsync<InvalidDataException>(() => duplex.TakeAsync(1));
        Assert.Equal([new(0, 64)], damage);
    }
}
