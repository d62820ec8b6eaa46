namespace HammingStream.Tests;

/// <summary>Random archives, joins, damage, chunking and seeks, against rules that must hold whatever the input.</summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
public class ArchiveModelTests
{
    protected const int QuickCases = 300;
    protected const int PinnedCases = 2000;

    protected virtual IEnumerable<int> Seeds => Enumerable.Range(0, QuickCases);

    /// <summary>The cases in which a whole stream vanishes or appears unreported. This must not grow unseen.</summary>
    protected virtual (int FromFile, int Live) ExcusedCases => (5, 5);

    /// <summary>The cases that a rule which does not apply to all is checked on. These must not shrink unseen.</summary>
    protected virtual (int Sought, int Rebuilt) CheckedCases => (300, 79);

    /// <summary>The cases in which a seek reads around misplaced frames, and so gives the data with no report.</summary>
    protected virtual int CasesReadAround => 1;

    /// <summary>The guarantee in docs/limits.md.</summary>
    [Fact]
    public void Every_byte_is_verified_and_only_a_whole_stream_that_a_fault_covered_can_go_unreported()
    {
        List<int> fromFile = [];
        List<int> live = [];
        ForEachCase(scenario =>
        {
            AssertGuarantee(scenario, scenario.Decode(HammingDamageHandling.Skip), fromFile);
            if (scenario.Unreadable.Count == 0)
            {
                AssertGuarantee(scenario, scenario.Decode(HammingDamageHandling.Skip, scenario.Piece), live);
            }
        });

        Assert.True(
            ExcusedCases == (fromFile.Count, live.Count),
            $"Excused: {fromFile.Count} from a file ({string.Join(' ', fromFile)}), "
                + $"and {live.Count} live ({string.Join(' ', live)}).");
    }

    [Fact]
    public void Chunking_and_the_three_modes_agree_on_whether_the_data_is_whole() => ForEachCase(scenario =>
    {
        Outcome thrown = scenario.Decode(HammingDamageHandling.Throw);
        List<Outcome> others = [scenario.Decode(HammingDamageHandling.Skip), scenario.Decode(HammingDamageHandling.Salvage)];
        if (scenario.CanBeReadLive)
        {
            others.Add(scenario.Decode(HammingDamageHandling.Throw, scenario.Piece));
            others.Add(scenario.Decode(HammingDamageHandling.Skip, scenario.Piece));
        }

        foreach (Outcome other in others)
        {
            Assert.True(thrown.IsWhole == other.IsWhole, $"Only one way was whole: {(thrown.Error ?? other.Error)?.Message}");
            Assert.True(!thrown.IsWhole || other.Data.SequenceEqual(thrown.Data), "Two ways gave different data as the whole.");
        }
    });

    [Fact]
    public void The_counters_stay_within_the_input() => ForEachCase(scenario =>
    {
        Outcome outcome = scenario.Decode(HammingDamageHandling.Skip);
        Assert.InRange(outcome.DiscardedBytes, 0, scenario.Damaged.Length);
        Assert.InRange(outcome.ParityUsed, 0, 1);
        Assert.All(outcome.Corrections, flip => Assert.InRange(flip.EncodedBitOffset, 0, (8L * scenario.Damaged.Length) - 1));
        if (outcome.IsWhole && scenario.Unreadable.Count == 0)
        {
            // What is restored was never in the input, but is in the repaired copy.
            byte[] repaired = Wire.Repair(scenario.Damaged);
            Assert.InRange(outcome.RestoredBytes, 0, repaired.Length);
            bool looksClean = outcome is { DiscardedBytes: 0, RestoredBytes: 0, Corrections.Count: 0 };
            Assert.Equal(repaired.SequenceEqual(scenario.Damaged), looksClean);
        }
    });

    [Fact]
    public void A_seek_gives_what_a_straight_read_gives()
    {
        int sought = 0;
        HashSet<int> readAround = [];
        ForEachCase(scenario =>
        {
            Outcome straight = scenario.Decode(HammingDamageHandling.Salvage);
            if (straight.Error is null)
            {
                AssertSeeksAgree(scenario, straight, readAround);
                sought += scenario.Seed < PinnedCases ? 1 : 0;
            }
            else
            {
                // A salvage may fail only if nothing is left to show that the input had frames.
                Assert.Empty(straight.Data);
                Assert.Equal(HammingDamageKind.NoFrames, Assert.Single(straight.Damage).Kind);
            }
        });

        Assert.Equal((CheckedCases.Sought, CasesReadAround), (sought, readAround.Count(seed => seed < PinnedCases)));
    }

    [Fact]
    public void Whatever_lands_on_a_stretch_costs_no_more_data_than_garbage_over_its_frames()
    {
        int rebuilt = 0;
        ForEachCase(scenario =>
        {
            if (scenario.MustBeRebuilt)
            {
                Outcome outcome = scenario.Decode(HammingDamageHandling.Skip);
                outcome.AssertRebuilt(scenario.Data);
                Assert.True(outcome.IsWhole || scenario.MovesFrames, "Damage that was mended was reported.");
                rebuilt += scenario.Seed < PinnedCases ? 1 : 0;
            }
        });

        Assert.Equal(CheckedCases.Rebuilt, rebuilt);
    }

    private static void AssertSeeksAgree(ArchiveScenario scenario, Outcome straight, HashSet<int> readAround)
    {
        var random = new Random(scenario.Seed);
        using HammingDecodingStream salvaging = scenario.Open(HammingDamageHandling.Salvage);
        using HammingDecodingStream throwing = scenario.Open(HammingDamageHandling.Throw);
        for (int seek = 0; seek < 4; seek++)
        {
            int position = random.Next(straight.Data.Length + 1);
            salvaging.Position = position;
            Wire.AssertSame(
                WithoutGuesses(straight.Data[position..], position, straight),
                WithoutGuesses(salvaging.ReadToEnd(), position, straight));

            throwing.Position = position;
            var read = new MemoryStream();
            Exception error = Record.Exception(() => throwing.CopyTo(read));
            Wire.AssertSame(read.ToArray(), straight.Data.AsSpan(position, (int)read.Length));
            Assert.True(error is null || !straight.IsWhole, error?.ToString());

            List<HammingDamage> ahead =
                straight.Damage.FindAll(range => range.Length is null || range.DecodedByteOffset + range.Length > position);
            if (error is null && ahead.Count > 0 && position < straight.Data.Length)
            {
                Assert.All(ahead, range => Assert.True(Outcome.IsMisplacement(range), range.ToString()));
                readAround.Add(scenario.Seed);
            }
        }
    }

    private static void AssertGuarantee(ArchiveScenario scenario, Outcome outcome, List<int> excused)
    {
        long[] offsets = [.. outcome.Damage.Select(range => range.DecodedByteOffset)];
        Assert.Equal(offsets.Order(), offsets);
        if (outcome.Data.SequenceEqual(scenario.Data))
        {
            return;
        }

        Assert.True(scenario.Ledger.IsMadeOfVerifiedUnits(outcome.Data), "Bytes were delivered that no encoder wrote.");
        if (outcome.IsWhole)
        {
            Assert.True(
                scenario.Ledger.Excuses(outcome.Data), $"{outcome.Data.Length} bytes were passed as the whole.");
            if (scenario.Seed < PinnedCases)
            {
                excused.Add(scenario.Seed);
            }
        }
    }

    private static byte[] WithoutGuesses(byte[] data, int position, Outcome straight)
    {
        foreach (HammingDamage range in straight.Damage)
        {
            long start = Math.Clamp(range.DecodedByteOffset - position, 0, data.Length);
            long end = Math.Clamp(range.DecodedByteOffset + (range.Length ?? 0) - position, 0, data.Length);
            data.AsSpan((int)start..(int)end).Clear();
        }

        return data;
    }

    private void ForEachCase(Action<ArchiveScenario> rule)
    {
        var failures = new List<string>();
        foreach (int seed in Seeds)
        {
            var scenario = new ArchiveScenario(seed);
            if (Record.Exception(() => rule(scenario)) is { } failure)
            {
                failures.Add($"{scenario}: {failure.Message.ReplaceLineEndings(" ")}");
            }
        }

        Assert.True(failures.Count == 0, $"{failures.Count} cases failed.\n{string.Join('\n', failures.Take(20))}");
    }
}
