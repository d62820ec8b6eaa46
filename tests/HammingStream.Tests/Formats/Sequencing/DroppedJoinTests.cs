namespace HammingStream.Tests;

/// <summary>One run is dropped across a join, as when an appended log loses a sector.</summary>
public class DroppedJoinTests
{
    private const int Sector = 4096;

    private static readonly HammingOptions Skip = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };

    public static TheoryData<HammingFormat> Neighbours => [HammingFormat.Framed, HammingFormat.Archive];

    [Theory]
    [MemberData(nameof(Neighbours))]
    public void The_rest_of_a_stream_does_not_pass_for_the_end_of_the_one_before(HammingFormat format)
    {
        (ModelStream first, ModelStream lost, ModelStream last) = (Of(60_000, format), Of(2000), Of(5000));
        byte[] two = [.. first.Wire[..^3500], .. lost.Wire[(Sector - 3500)..]];
        AssertLoss([.. two, .. last.Wire], [first, last], HammingDamageKind.StrayBytes, offset: 60_000);
        AssertLoss(two, [first], HammingDamageKind.TrailingBytes, offset: 60_000);
    }

    [Theory]
    [MemberData(nameof(Neighbours))]
    public void Nor_for_the_start_of_the_one_after(HammingFormat format)
    {
        (ModelStream first, ModelStream lost, ModelStream last) = (Of(5000), Of(2000), Of(60_000, format));
        byte[] two = [.. lost.Wire[..^(Sector - 3500)], .. last.Wire[3500..]];
        AssertLoss([.. first.Wire, .. two], [first, last], HammingDamageKind.StrayBytes, offset: 5000);
        AssertLoss(two, [last], HammingDamageKind.StrayBytes, offset: 0);
    }

    [Theory]
    [MemberData(nameof(Neighbours))]
    public void Two_streams_that_can_both_be_mended_are_whole(HammingFormat format)
    {
        ModelStream first = Of(20_000, format);
        foreach (ModelStream second in (ModelStream[])[Of(30_000), Of(30_000, HammingFormat.Archive)])
        {
            for (int before = 0; before <= Sector; before += Sector / 4)
            {
                byte[] wire = [.. first.Wire[..^before], .. second.Wire[(Sector - before)..]];
                Wire.Decode(wire, HammingOptions.Archive).AssertWhole([.. first.Data, .. second.Data]);
            }
        }
    }

    /// <summary>The guarantee in docs/limits.md, for a fault that the Archive model seldom aims so well.</summary>
    [Fact]
    public void A_stream_vanishes_only_if_half_of_it_is_dropped_or_the_run_has_just_its_length()
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            ModelStream Next(int longest) => Of(
                random.Next(1, longest), random.Next(2) == 0 ? HammingFormat.Framed : HammingFormat.Archive);
            List<ModelStream> streams = [Next(20_000), Next(1500), Next(20_000)];
            int middle = streams[1].Wire.Length;
            int ofMiddle = random.Next(1, middle / 2);
            bool isFirstJoin = random.Next(2) == 0;
            int ofNeighbour = random.Next(streams[isFirstJoin ? 0 : 2].Wire.Length / 6);
            int start = streams[0].Wire.Length + (isFirstJoin ? -ofNeighbour : middle - ofMiddle);
            int length = ofMiddle + ofNeighbour;

            var ledger = new StreamLedger(streams);
            ledger.Replace(start, length, owners: []);
            byte[] wire = streams.Select(stream => stream.Wire).Join().Without(start, length);
            foreach (int piece in (int[])[0, random.Next(100, 5000)])
            {
                Outcome outcome = Wire.Decode(wire, Skip, piece);
                Assert.True(!outcome.IsWhole || length == middle || ledger.Excuses(outcome.Data), $"Seed {seed}");
            }
        }
    }

    private static ModelStream Of(int length, HammingFormat format = HammingFormat.Framed) =>
        new(Sample.Bytes(length, seed: length), Wire.Options(format));

    private static void AssertLoss(byte[] wire, ModelStream[] kept, HammingDamageKind kind, long offset)
    {
        foreach (int piece in (int[])[0, 1000])
        {
            Outcome outcome = Wire.Decode(wire, Skip, piece);
            Wire.AssertSame(kept.Select(stream => stream.Data).Join(), outcome.Data);
            HammingDamage damage = Assert.Single(outcome.Damage);
            Assert.Equal((kind, offset, null), (damage.Kind, damage.DecodedByteOffset, damage.Length));
            Assert.InRange(damage.EncodedByteOffset, 0, wire.Length - 1);
        }

        Assert.IsType<InvalidDataException>(Wire.Decode(wire, HammingOptions.Framed).Error);
        Assert.Throws<InvalidDataException>(() => Wire.Repair(wire));

        using var seeker = new HammingDecodingStream(new MemoryStream(wire), HammingOptions.Archive);
        seeker.Position = kept.Sum(stream => stream.Data.Length) - 1;
        Assert.Throws<InvalidDataException>(() => seeker.ReadToEnd());
    }
}
