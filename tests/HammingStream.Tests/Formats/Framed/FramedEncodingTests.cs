using System.IO.Pipelines;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class FramedEncodingTests
{
    [Fact]
    public void A_frame_of_every_length_matches_the_reference_within_its_cost()
    {
        for (int length = 0; length < 600; length++)
        {
            byte[] data = Sample.Bytes(length, length), wire = Wire.Encode(data, HammingOptions.Framed);
            Wire.AssertSame(Reference.Frames(data, length).Join(), wire);
            Assert.InRange(wire.Length - (1.75 * length), 0, 56);
            Wire.Decode(wire).AssertWhole(data);
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(51, 50)]
    [InlineData(75, 74)]
    [InlineData(100, 50)]
    [InlineData(100, 100)]
    [InlineData(100, 100, 60, 60)]
    public void The_last_two_frames_are_balanced(params int[] lengths)
    {
        byte[] data = Sample.Bytes(lengths.Sum());
        Wire.AssertSame(Reference.Frames(data, lengths).Join(), Wire.Encode(data, Wire.Frames(100)));
    }

    [Theory]
    [InlineData(65536)]
    [InlineData(1 << 20)]
    public void Bulk_data_takes_at_most_1_755_times_its_size(int frameSize)
    {
        byte[] data = Sample.Bytes(3_000_000), wire = Wire.Encode(data, Wire.Frames(frameSize));
        Assert.InRange(wire.Length, 1.75 * data.Length, 1.755 * data.Length);
        Wire.Decode(wire).AssertWhole(data);
        Wire.Decode(wire, piece: 50_000).AssertWhole(data);
    }

    [Fact]
    public async Task Flush_delivers_every_byte_with_no_further_input()
    {
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, resumeWriterThreshold: 0));
        await using var encoder = new HammingEncodingStream(pipe.Writer, Wire.Frames(20));
        var decoder = new HammingDecodingStream(pipe.Reader, HammingOptions.Framed);
        for (int length = 1; length < 100; length++)
        {
            await encoder.WriteAsync(Sample.Bytes(length));
            await encoder.FlushAsync();
            Assert.Equal(Sample.Bytes(length), await decoder.TakeAsync(length));
        }
    }

    [Fact]
    public void A_flush_with_nothing_pending_sends_no_frame()
    {
        var inner = new ProbeStream();
        using (var encoder = new HammingEncodingStream(inner, HammingOptions.Framed))
        {
            encoder.Flush();
            encoder.WriteByte(7);
            encoder.Flush();
            encoder.Flush();
        }

        Assert.Equal(Reference.Frames([7], 1, 0), inner.Writes);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task In_read_mode_the_encoder_holds_nothing_while_it_waits(bool direct)
    {
        var pipe = new Pipe();
        HammingEncodingStream encoder = direct ? new(pipe.Reader, Wire.Frames(64)) : new(pipe.Reader.AsStream(), HammingStreamMode.Read, Wire.Frames(64));
        await using var decoder = new HammingDecodingStream(encoder, HammingOptions.Framed);
        foreach (int length in new[] { 1, 64, 65, 4096, 10_000 })
        {
            await pipe.Writer.WriteAsync(Sample.Bytes(length));
            Assert.Equal(Sample.Bytes(length), await decoder.TakeAsync(length));
        }
    }

    [Fact]
    public async Task A_source_pipe_that_fails_gives_no_end_marker()
    {
        var pipe = new Pipe();
        await using var encoder = new HammingEncodingStream(pipe.Reader, HammingOptions.Framed);
        await pipe.Writer.WriteAsync(Sample.Bytes(10));
        byte[] wire = await encoder.TakeAsync(Reference.FrameLength(10));
        await pipe.Writer.CompleteAsync(new TimeoutException());
        await Assert.ThrowsAsync<TimeoutException>(encoder.ReadToEndAsync);
        await Assert.ThrowsAsync<TimeoutException>(encoder.ReadToEndAsync);
        Assert.Contains("end marker", Wire.Decode(wire).Error.Message);
    }
}
