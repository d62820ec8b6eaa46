using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Seeded lines from the whole envelope, for each pairing of ends. The first end is the primary of a shared wire.</summary>
public class SweepTests
{
    private const string Net = null;
    private const int QuickLines = 30;

    [Fact]
    public void Two_dotnet_ends_work_on_some_lines() => Sweep(Trials().Take(QuickLines), Net, Net);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [Trait("Length", "Long")]
    [Trait("Needs", "Host")]
    public void Two_dotnet_ends_work_on_many_lines(int part) => Sweep(Trials().Skip(part * 500).Take(500), Net, Net);

    [Fact]
    public void Waits_stay_short_when_a_modem_cuts_off_the_end_of_each_turn()
    {
        var line = new LineModel { Delay = 0.19, IsShared = true, Modem = new ModemModel(64, Slowdown: 2), FlipRate = 1e-4 };
        var trial = new Trial(Seed: 0, line, line with { Delay = 0.585 }, Load.FromSecond, [57_600, 115_200])
        {
            TimeoutSeconds = 30,
            ConnectSeconds = 30,
        };
        Sweep(Enumerable.Range(0, 40).Select(seed => trial with { Seed = seed }), Net, Net);
    }

    [FirmwareTheory]
    [InlineData(Net, NativeLink.Current)]
    [InlineData(NativeLink.Current, Net)]
    [Trait("Needs", "Firmware")]
    public void The_C_end_works_on_some_lines(string first, string second) => Sweep(Trials().Take(QuickLines), first, second);

    [FirmwareTheory]
    [InlineData(Net, NativeLink.Current, 750)]
    [InlineData(NativeLink.Current, Net, 750)]
    [InlineData(NativeLink.Current, NativeLink.Current, 250)]
    [Trait("Length", "Long")]
    [Trait("Needs", "Firmware")]
    public void The_C_end_works_on_many_lines(string first, string second, int count) =>
        Sweep(Trials().Take(count), first, second);

    [FieldedFirmwareTheory]
    [InlineData(Net, NativeLink.Fielded)]
    [InlineData(NativeLink.Fielded, Net)]
    [Trait("Length", "Long")]
    [Trait("Needs", "Firmware")]
    public void The_C_end_of_the_last_release_works_on_the_lines_that_it_was_made_for(string first, string second) =>
        Sweep(Trials().Where(trial => Envelope.SuitsFieldedEnd(trial.Line) && Envelope.SuitsFieldedEnd(trial.Later)).Take(300), first, second);

    private static IEnumerable<Trial> Trials() => Enumerable.Range(0, int.MaxValue).Select(seed => new Envelope(seed).Draw());

    private static void Sweep(IEnumerable<Trial> trials, string first, string second) =>
        Assert.All(trials, trial => Assert.Null(trial.Run([first, second])));

    private sealed class FieldedFirmwareTheoryAttribute : TheoryAttribute
    {
        public FieldedFirmwareTheoryAttribute() =>
            Skip = FirmwareBuild.Has(NativeLink.Fielded) ? null : "Needs the C end of release 1.3.0. Run .ci/firmware.";
    }
}
