using System.IO.Pipelines;

namespace HammingStream.Tests;

/// <summary>An archive that has lost or gained bytes is delivered without waiting for the pipe to close.</summary>
public class ArchiveOpenPipeTests
{
    [Theory]
    [InlineData(200_000, 10, 20, -1)]
    [InlineData(200_000, 10, 200, -1)]
    [InlineData(200_000, 10, 20, -300)]
    [InlineData(200_000, 10, 20, 1)]
    [InlineData(200_000, 100, 1, -1)]
    [InlineData(200_000, 100, 40, -1000)]
    [InlineData(10, 10, 1, -1)]
    public async Task Evenly_spread_slips_do_not_stall_it(int length, int percent, int slips, int slip)
    {
        byte[] data = Sample.Bytes(length);
        byte[] wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = percent });
        int spacing = wire.Length / (slips + 1);
        for (int place = slips * spacing; place > 0; place -= spacing)
        {
            wire = slip < 0 ? wire.Without(place, -slip) : wire.Inserting(place, Sample.Bytes(slip));
        }

        await AssertDelivered(data, wire);
    }

    [Fact]
    public async Task Nor_do_drops_and_insertions_that_take_turns()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Of(100_000);
        await AssertDelivered(data, wire.Without(150_000, 1).Inserting(100_000, [0]).Without(50_000, 1));
    }

    private static async Task AssertDelivered(byte[] data, byte[] wire)
    {
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, resumeWriterThreshold: 0));
        await using var decoder = new HammingDecodingStream(pipe.Reader, HammingOptions.Archive);
        await pipe.Writer.WriteAsync(wire);
        Wire.AssertSame(data, await decoder.TakeAsync(data.Length));
    }
}
