using HammingStream.Formats;
using HammingStream.Formats.Framing.Reading;
using HammingStream.Kernels.Framed;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class ErasureDecoderTests
{
    private const int PlaneLength = 64;

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void Any_two_planes_and_28_sets_of_three_are_filled_and_the_other_sets_are_in_doubt(byte blank)
    {
        byte[] sent = Sample.Bytes(4 * PlaneLength);
        int[] setsFilled = new int[5];
        foreach (int set in Enumerable.Range(1, 127).Where(set => int.PopCount(set) <= 4))
        {
            byte[] planes = new byte[7 * PlaneLength];
            PlaneKernel.Encode(sent, planes);
            List<ByteRange> erased =
                [.. Enumerable.Range(0, 7).Where(plane => ((set >> plane) & 1) != 0).Select(plane => new ByteRange(plane * PlaneLength, (plane + 1) * PlaneLength))];
            erased.ForEach(range => planes.AsSpan(range.Start..range.End).Fill(blank));

            byte[] body = new byte[sent.Length];
            byte[] doubts = new byte[Bitmap.LengthFor(body.Length)];
            PlaneKernel.Decode(planes, body);
            ErasureDecoder.Fill(planes, erased, body, doubts);
            if (Bitmap.Count(doubts) == 0)
            {
                Assert.Equal(sent, body);
                setsFilled[int.PopCount(set)]++;
            }
        }

        Assert.Equal([0, 7, 21, 28, 0], setsFilled);
    }

    [Fact]
    public void Blank_runs_are_found_whole_from_the_shortest_length_up()
    {
        var runs = new List<ByteRange>();
        for (int start = 0; start < 70; start++)
        {
            byte[] bytes = [.. Enumerable.Repeat((byte)1, 200)];
            bytes.AsSpan(start, BlankRuns.Shortest).Clear();
            bytes.AsSpan(start + BlankRuns.Shortest, 40).Fill(0xFF);
            bytes.AsSpan(^(BlankRuns.Shortest - 1)..).Clear();
            BlankRuns.Find(bytes, BlankRuns.Shortest, runs);
            Assert.Equal([new(start, start + 32), new(start + 32, start + 72)], runs);
        }
    }
}
