namespace HammingStream.Tests;

[Trait("Needs", "Host")]
[Trait("DiffersBy", "Runtime")]
public class ArchiveAllocationTests
{
    [Fact]
    public void Each_further_clean_group_allocates_under_2_KB()
    {
        const int FurtherGroups = 20;

        // The least data that gives a group all 255 rows. Each copy is a stream of one such group.
        byte[] group = ArchiveSample.Of(221_000).Wire;
        byte[] few = Enumerable.Repeat(group, 2).Join();
        byte[] many = Enumerable.Repeat(group, 2 + FurtherGroups).Join();

        // The least of several runs is one in which the pool had all the buffers.
        long Least(byte[] wire) => Enumerable.Range(0, 5).Min(_ => AllocatedInDecoding(wire));
        Assert.InRange((Least(many) - Least(few)) / FurtherGroups, 1, 2000);
    }

    private static long AllocatedInDecoding(byte[] wire)
    {
        // From a live source the decoder holds one group at a time, whatever their size.
        long before = GC.GetAllocatedBytesForCurrentThread();
        using (var decoder = new HammingDecodingStream(Stream.Null, HammingStreamMode.Write, HammingOptions.Framed))
        {
            for (int start = 0; start < wire.Length; start += 4096)
            {
                decoder.Write(wire, start, Math.Min(4096, wire.Length - start));
            }
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
