using System.IO.Pipelines;

namespace HammingStream.Tests;

/// <summary>A frame that does not verify is reported, and nothing that it says can cost one that does.</summary>
public class FramedRuinTests
{
    public static TheoryData<int> Pieces => [0, 1, 7, 50];

    [Theory]
    [InlineData("dropped-byte")]
    [InlineData("cut-first-byte")]
    [InlineData("cut-last-byte")]
    [InlineData("trailing-newline")]
    [InlineData("resent-bytes")]
    [InlineData("long-drop")]
    public void A_recorded_fault_decodes_whole_in_pieces_of_any_size(string name)
    {
        for (int piece = 0; piece < 60; piece++)
        {
            Wire.Decode(Damaged(name), piece: piece).AssertWhole(Original(name));
        }
    }

    [Theory]
    [MemberData(nameof(Pieces))]
    public void A_ruined_frame_that_claims_to_be_the_last_hides_nothing(int piece)
    {
        HammingOptions options = Wire.Skip with { AllowConcatenation = false };
        Outcome whole = Wire.Decode(Damaged("false-last"), options, piece), cut = Wire.Decode(Damaged("false-last-cut"), options, piece);
        Assert.Equal(Original("false-last").Without(16, 16), whole.Data);
        Assert.Equal([new(16, 16)], whole.Damage);
        Assert.Equal([new(16, 16), new(32, null)], cut.Damage);
    }

    [Theory]
    [MemberData(nameof(Pieces))]
    public void A_ruined_copy_of_a_frame_displaces_nothing_whether_it_comes_before_or_after(int piece)
    {
        byte[] data = Original("ruined-repeat");
        byte[][] frames = Reference.Frames(data, 16, 16, 16, 16, 16);
        byte[] copyFirst = [.. frames[0], .. frames[1].Overwritten(9, Sample.Bytes(63)), .. frames[1..].Join()];
        foreach (byte[] wire in new[] { Damaged("ruined-repeat"), copyFirst })
        {
            Assert.All([Wire.Decode(wire, Wire.Skip, piece), Wire.Decode(wire, Wire.Salvage, piece)], outcome =>
            {
                Assert.Equal(data, outcome.Data);

                // A length that was reported too soon is taken back, by a report of the offset at which the data goes on.
                Assert.True(outcome.Damage[^1].Length is null or 0);
            });
        }
    }

    [Theory]
    [InlineData(HammingDamageHandling.Skip)]
    [InlineData(HammingDamageHandling.Salvage)]
    public async Task On_a_live_link_a_ruined_frame_is_reported_at_once(HammingDamageHandling handling)
    {
        var pipe = new Pipe();
        await using var decoder = new HammingDecodingStream(pipe.Reader, HammingOptions.Framed with { OnDamage = handling });
        var reported = new TaskCompletionSource<HammingDamage>();
        decoder.DamageDetected += (_, damage) => reported.TrySetResult(damage);
        _ = decoder.TakeAsync(1);
        await pipe.Writer.WriteAsync(Reference.Frames(new byte[64], 64, 0)[0].Overwritten(20, Sample.Bytes(100)));
        Assert.Equal(new(0, 64), await reported.Task.WaitAsync(Sample.Patience));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_blank_run_across_the_join_of_two_streams_has_an_unknown_length(int lostAtStart)
    {
        byte[] first = Wire.Encode(Sample.Bytes(300), Wire.Frames(100)), second = Wire.Encode(Sample.Bytes(600, seed: 2), Wire.Frames(100));
        int start = Reference.FrameStart(1, 100);
        int end = first.Length + Reference.FrameStart(lostAtStart, 100);
        byte[] joined = [.. first, .. second];
        Outcome outcome = Wire.Decode(joined.Overwritten(start, new byte[end - start]), Wire.Skip);
        Assert.Equal(new(100, null), outcome.Damage[0]);
        Assert.Equal(100 + 600 - (100 * lostAtStart), outcome.Data.Length);
    }

    [Fact]
    public void Flips_that_collide_in_the_repair_table_take_no_longer_than_others()
    {
        // At a second a frame, this would run into the timeout.
        Outcome outcome = Wire.Decode(Enumerable.Repeat(Damaged("slow-repair"), 200).Join(), Wire.Skip);
        Assert.Equal(200 * 65536, outcome.Data.Length + outcome.Damage.Sum(range => range.Length ?? 0));
    }

    private static byte[] Damaged(string name) => File.ReadAllBytes($"Data/Damaged/{name}.ham");

    private static byte[] Original(string name) => File.ReadAllBytes($"Data/Damaged/{name}.data");
}
