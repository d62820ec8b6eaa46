using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class StreamConventionTests
{
    [Fact]
    public void Constructors_check_their_arguments()
    {
        var closed = new MemoryStream();
        closed.Dispose();
        Assert.Throws<ArgumentNullException>("stream", () => new HammingEncodingStream((Stream)null));
        Assert.Throws<ArgumentNullException>("writer", () => new HammingDecodingStream((PipeWriter)null));
        Assert.Throws<ArgumentNullException>("reader", () => new HammingEncodingStream((PipeReader)null));
        Assert.Throws<ArgumentNullException>("transport", () => new HammingDuplexStream((IDuplexPipe)null));
        Assert.Throws<ArgumentException>("stream", () => new HammingEncodingStream(new MemoryStream([], writable: false)));
        Assert.Throws<ArgumentException>("stream", () => new HammingDuplexStream(new MemoryStream([], writable: false)));
        Assert.Throws<ArgumentException>("stream", () => new HammingDecodingStream(closed));
        Assert.Throws<ArgumentOutOfRangeException>("mode", () => new HammingDecodingStream(Stream.Null, (HammingStreamMode)2));
    }

    [Fact]
    public void Array_overloads_check_their_arguments_as_Stream_does()
    {
        using var stream = new HammingDuplexStream(Stream.Null);
        Action<byte[], int, int>[] calls =
        [
            (buffer, offset, count) => _ = stream.Read(buffer, offset, count),
            (buffer, offset, count) => _ = stream.ReadAsync(buffer, offset, count),
            (buffer, offset, count) => stream.BeginRead(buffer, offset, count, null, null),
            stream.Write,
            (buffer, offset, count) => _ = stream.WriteAsync(buffer, offset, count),
            (buffer, offset, count) => stream.BeginWrite(buffer, offset, count, null, null),
        ];
        Assert.All(calls, call =>
        {
            Assert.Throws<ArgumentNullException>("buffer", () => call(null, 0, 0));
            Assert.Throws<ArgumentOutOfRangeException>("offset", () => call([0], -1, 1));
            Assert.Throws<ArgumentOutOfRangeException>("count", () => call([0], 1, 1));
        });
    }

    [Fact]
    public void A_stream_works_in_one_direction()
    {
        using var writer = new HammingEncodingStream(new MemoryStream());
        using var reader = new HammingDecodingStream(new MemoryStream(), HammingOptions.Framed);
        Assert.Equal((false, true, false, true, false, false), (writer.CanRead, writer.CanWrite, writer.CanSeek, reader.CanRead, reader.CanWrite, reader.CanSeek));
        Action[] calls = [() => writer.ReadByte(), () => reader.WriteByte(0), reader.Complete, () => _ = writer.Length, () => reader.Position = 0, () => writer.SetLength(0)];
        Assert.All(calls, call => Assert.Throws<NotSupportedException>(call));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Disposal_is_repeatable_and_closes_the_inner_stream_unless_left_open(bool leaveOpen)
    {
        MemoryStream written = new(), read = new();
        var writer = new HammingEncodingStream(written, leaveOpen: leaveOpen);
        var reader = new HammingDecodingStream(read, leaveOpen: leaveOpen);
        Array.ForEach<Stream>([writer, reader, writer, reader], stream => stream.Dispose());
        Assert.Equal((leaveOpen, leaveOpen, false, false, false), (written.CanWrite, read.CanRead, writer.CanWrite, reader.CanRead, reader.CanSeek));
        Action[] calls = [() => writer.WriteByte(0), writer.Flush, writer.Complete, () => reader.ReadByte(), () => reader.Seek(0, SeekOrigin.Begin), () => reader.CopyTo(Stream.Null)];
        Assert.All(calls, call => Assert.Throws<ObjectDisposedException>(call));
    }

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public async Task Complete_ends_the_data_once_and_leaves_the_inner_stream_open(HammingFormat format)
    {
        var inner = new ProbeStream();
        var encoder = new HammingEncodingStream(inner, Wire.Options(format));
        encoder.WriteByte(7);
        encoder.Complete();
        await encoder.CompleteAsync();
        Assert.Equal("Flush", inner.Calls[^1]);
        Assert.Throws<InvalidOperationException>(() => encoder.WriteByte(0));
        await encoder.DisposeAsync();
        Assert.Equal(Wire.Encode([7], Wire.Options(format)), inner.Writes.Join());
    }

    [Fact]
    public async Task A_Packed_read_returns_as_soon_as_one_byte_can_be_decoded()
    {
        var pipe = new Pipe();
        await using var decoder = new HammingDecodingStream(pipe.Reader.AsStream());
        await pipe.Writer.WriteAsync(new byte[] { 0xD9, 0x68 });
        Assert.Equal(1, await decoder.ReadAsync(new byte[100]));
    }

    [Theory]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Framed)]
    [InlineData(HammingFormat.Unpacked)]
    public async Task A_zero_byte_read_waits_for_data_and_is_not_the_end(HammingFormat format)
    {
        byte[] wire = Wire.Encode([42], Wire.Options(format));
        var pipe = new Pipe();
        await using var decoder = new HammingDecodingStream(pipe.Reader.AsStream(), Wire.Options(format));
        await pipe.Writer.WriteAsync(wire.AsMemory(..1));
        Task<int> read = decoder.ReadAsync(Memory<byte>.Empty).AsTask();
        Assert.False(read.IsCompleted);
        await Assert.ThrowsAsync<InvalidOperationException>(async () => _ = await decoder.ReadAsync(new byte[1]));
        await pipe.Writer.WriteAsync(wire.AsMemory(1..));
        Assert.Equal(0, await read);
        Assert.Equal(42, decoder.ReadByte());
    }

    [Fact]
    public async Task Tokens_and_timeouts_reach_the_inner_stream()
    {
        using var source = new CancellationTokenSource();
        var probe = new ProbeStream(Wire.Encode([1], HammingOptions.Framed));
        await using var duplex = new HammingDuplexStream(probe);
        Func<Task>[] calls = [() => duplex.ReadAsync(new byte[1], 0, 1, source.Token), () => duplex.WriteAsync([1], 0, 1, source.Token), () => duplex.FlushAsync(source.Token)];
        foreach (Func<Task> call in calls)
        {
            await call();
            Assert.Equal(source.Token, probe.LastToken);
        }

        (Stream near, Stream far) = Link.Tcp();
        await using var timed = new HammingDecodingStream(near) { ReadTimeout = 20 };
        Assert.True(timed.CanTimeout);
        Assert.Throws<IOException>(() => timed.ReadByte());
        await far.WriteAsync(new byte[] { 0xD9, 0x68 });
        await far.DisposeAsync();
        Assert.Equal([0xCA], await timed.ReadToEndAsync());
    }

    [TheoryExceptOn(LibraryBuild.NetStandard20, "Its Stream reads only into arrays, and returns a task.")]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Framed)]
    [InlineData(HammingFormat.Unpacked)]
    public async Task The_steady_state_allocates_nothing_even_with_events(HammingFormat format)
    {
        HammingOptions options = Wire.Options(format) with { FrameSize = 1000 };
        byte[] block = new byte[1000], wire = Wire.Encode(Sample.Bytes(500_000), options);
        await using var encoder = new HammingEncodingStream(Stream.Null, options);
        await using var decoder = new HammingDecodingStream(new MemoryStream(wire.Flipped(Enumerable.Range(0, 1000).Select(index => index * (format == HammingFormat.Unpacked ? 5000L : 5003L) + 1))), options);
        int events = 0;
        decoder.BitCorrected += (_, _) => events++;

        long before = 0;
        for (int round = 0; round < 200; round++)
        {
            if (round == 100)
            {
                // Another test's background collection would count this thread's unused allocation context as
                // allocated. After a collection of our own, the thread has none.
                GC.Collect(0);
                before = GC.GetAllocatedBytesForCurrentThread();
            }

            decoder.ReadExactly(block);
            await decoder.ReadExactlyAsync(block);
            encoder.Write(block);
            await encoder.WriteAsync(block);
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(1000, events);
    }
}
