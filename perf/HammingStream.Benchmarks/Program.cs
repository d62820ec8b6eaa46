using System.Globalization;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using HammingStream;
using HammingStream.Benchmarks;

switch (args)
{
    case ["noise", string plot]:
        NoiseSweep.Run(plot);
        RepairFigures.Run();
        return 0;
    case ["damage"]:
        DamageTable.Run();
        return 0;
    case ["limits", string mebibytes, string seeds, .. string[] trials]:
        ArchiveLimits.Run(Number(mebibytes), Number(seeds), trials.Select(Number));
        return 0;
    case ["small"]:
        SmallFileFigures.Run();
        return 0;
    case ["sectors", .. string[] lengths]:
        SectorFigures.Run([.. lengths.Select(Number)]);
        return 0;
    case ["memory"]:
        // In this order, because buffers that the pool let go of would be taken off what the idle ends hold.
        await IdleMemory.RunAsync();
        MemoryUse.Run();
        return 0;
    case ["link", string plot]:
        LinkTargets.Run();
        LinkPlot.Run(plot);
        return 0;
    case ["zmodem", .. string[] tools]:
        await ZmodemComparison.RunAsync(tools);
        return 0;
    case ["link-real-time"]:
        await LinkRealTime.RunAsync();
        return 0;
    case ["corrections"]:
        CorrectionTurns.Run();
        return 0;
    case ["link-in-memory"]:
        await LinkRealTime.RunInMemoryAsync();
        return 0;
    case ["echo"]:
        await EchoRoundTrip.RunAsync();
        return 0;
}

Console.WriteLine($"Kernel: {HammingCode.InstructionSet}");
if (!Liquid.IsInstalled)
{
    Console.WriteLine("liquid-dsp is not installed (Debian: libliquid1), so its benchmarks and the ratios to it are left out.");
}

string[] rest = [.. args.Where(argument => argument != "--dry")];
Summary[] summaries = [.. BenchmarkSwitcher.FromAssembly(typeof(Liquid).Assembly).Run(rest.Length > 0 ? rest : ["--filter", "*"], new Settings(dry: rest.Length < args.Length))];
return summaries.Length > 0 && summaries.All(summary => !summary.HasCriticalValidationErrors && summary.Reports.All(report => report.Success)) ? 0 : 1;

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
