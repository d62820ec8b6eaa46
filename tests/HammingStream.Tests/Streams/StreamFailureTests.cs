using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class StreamFailureTests
{
    private static readonly byte[] Data = Sample.Bytes(1000);

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public void Reads_that_time_out_lose_nothing(HammingFormat format)
    {
        var inner = new ProbeStream(Wire.Encode(Data, Wire.Options(format))) { MostPerRead = 5 };
        inner.Before = call => _ = call == "Read" && inner.Calls.Count % 3 == 0 ? throw new TimeoutException() : 0;
        using var decoder = new HammingDecodingStream(inner, Wire.Options(format));
        var output = new MemoryStream();
        while (Record.Exception(() => decoder.CopyTo(output)) is { } exception)
        {
            Assert.IsType<TimeoutException>(exception);
        }

        Assert.Equal(Data, output.ToArray());
    }

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public async Task A_canceled_read_loses_nothing_even_if_the_inner_stream_ignores_the_token(HammingFormat format)
    {
        using var source = new CancellationTokenSource();
        var inner = new ProbeStream(Wire.Encode(Data, Wire.Options(format))) { MostPerRead = 1, Before = _ => source.Cancel() };
        await using var decoder = new HammingDecodingStream(inner, Wire.Options(format));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => decoder.ReadAsync(new byte[10], 0, 10, source.Token));
        Assert.Equal(Data, await decoder.ReadToEndAsync());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task After_a_failed_write_the_stream_is_faulted_and_disposal_keeps_quiet(bool async)
    {
        var first = new IOException("disk full");
        var inner = new ProbeStream { Before = call => throw (call == "Write" ? first : new IOException("later")) };
        var encoder = new HammingEncodingStream(inner);
        Assert.Same(first, async ? await Record.ExceptionAsync(() => encoder.WriteAsync(Data, 0, 5)) : Record.Exception(() => encoder.Write(Data, 0, 5)));
        Assert.All<Action>([() => encoder.WriteByte(0), encoder.Flush, encoder.Complete], call => Assert.Same(first, Assert.Throws<IOException>(call).InnerException));
        await encoder.DisposeAsync();
        Assert.Equal(["Write", "Dispose"], inner.Calls);
    }

    [Fact]
    public void A_failure_during_disposal_is_thrown_and_the_inner_stream_still_closes()
    {
        var inner = new ProbeStream { Before = call => throw new IOException(call) };
        Assert.Equal("Write", Assert.Throws<IOException>(new HammingEncodingStream(inner, HammingOptions.Framed).Dispose).Message);
        Assert.Contains("Dispose", inner.Calls);
    }

    [Fact]
    public async Task A_write_canceled_before_it_starts_is_no_fault()
    {
        var inner = new MemoryStream();
        await using (var encoder = new HammingEncodingStream(inner))
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => encoder.WriteAsync(Data, 0, 9, new CancellationToken(canceled: true)));
            encoder.WriteByte(0xCA);
        }

        Assert.Equal([0xD9, 0x68], inner.ToArray());
    }

    [Theory]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Framed)]
    public void A_writing_decoder_reports_a_truncation_on_disposal_after_the_good_bytes(HammingFormat format)
    {
        HammingOptions options = Wire.Options(format) with { FrameSize = 500 };
        var inner = new MemoryStream();
        var decoder = new HammingDecodingStream(inner, HammingStreamMode.Write, options);
        decoder.Write(Wire.Encode(Data, options).AsSpan(..^(format == HammingFormat.Packed ? 2 : 200)));
        Assert.Throws<InvalidDataException>(decoder.Dispose);
        Assert.Equal(Data[..(format == HammingFormat.Packed ? 998 : 500)], inner.ToArray());
    }

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public void A_handler_that_throws_corrupts_nothing(HammingFormat format)
    {
        byte[] wire = Wire.Encode(Data, Wire.Options(format)).Flipped(100, 5001, 9001);
        MemoryStream read = new(), written = new();
        using HammingDecodingStream reader = new(new MemoryStream(wire), Wire.Options(format)), writer = new(written, HammingStreamMode.Write, Wire.Options(format));
        reader.BitCorrected += (sender, _) => throw new FormatException(sender == reader ? "ours" : "");
        writer.BitCorrected += (_, _) => throw new FormatException();

        Assert.Equal("ours", Assert.Throws<FormatException>(() => reader.CopyTo(read)).Message);
        reader.CopyTo(read);
        Assert.Throws<FormatException>(() => writer.Write(wire));
        writer.Complete();
        Assert.All([read, written], output => Assert.Equal(Data, output.ToArray()));
        Assert.Equal((3, 3), (reader.CorrectedBits, writer.CorrectedBits));
    }

    [Fact]
    public async Task Calls_that_overlap_a_write_throw_and_disposal_does_not_pass_it_off_as_whole()
    {
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 10, resumeWriterThreshold: 1));
        var encoder = new HammingEncodingStream(pipe.Writer);
        Task write = encoder.WriteAsync(Data).AsTask();
        Assert.All<Action>([() => encoder.WriteByte(0), encoder.Flush, encoder.Complete], call => Assert.Throws<InvalidOperationException>(call));
        await encoder.DisposeAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => write);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => pipe.Reader.ReadAsync().AsTask());
    }
}
