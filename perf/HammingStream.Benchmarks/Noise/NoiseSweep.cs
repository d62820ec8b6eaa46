using HammingStream.Cli.Noise;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace HammingStream.Benchmarks;

/// <summary>Sweeps the bit error rate through the real streams, prints the share of the data lost, and plots it.</summary>
internal static class NoiseSweep
{
    private static readonly double[] Rates = [1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 3e-4, 5e-4, 7e-4, 1e-3, 1.5e-3, 2e-3, 3e-3, 5e-3, 7e-3, 1e-2, 1.5e-2, 2e-2, 3e-2, 5e-2];
    private static readonly (int Size, string Name, Color Color)[] Frames =
    [
        (1 << 20, "1 MiB", Colors.Crimson),
        (64 << 10, "64 KiB", Colors.DarkOrange),
        (4 << 10, "4 KiB", Colors.ForestGreen),
        (1 << 10, "1 KiB", Colors.RoyalBlue),
        (64, "64 B", Colors.DarkViolet),
    ];

    public static void Run(string imagePath)
    {
        byte[] data = Samples.Random(32 << 20);
        using var plot = new Plot();
        Console.WriteLine($"rate\t{string.Join('\t', Rates.Select(rate => $"{rate:0.#e0}"))}");
        Sweep("Unprotected: wrong, unnoticed", data, noisy => Differences.Count(data, noisy)).Color = Colors.Gray;

        Scatter packed = Sweep("Packed: wrong, unnoticed", Samples.Encode(data, HammingOptions.Packed), noisy => Loss.WrongPackedBytes(data, noisy));
        (packed.Color, packed.LineWidth) = (Colors.Black, 0);
        Scatter theory = Draw("Packed: closed form", [.. Rates.Select(rate => Loss.OfTextbook(rate, bytes: 1))]);
        (theory.Color, theory.MarkerSize, theory.LinePattern, theory.LineWidth) = (Colors.Black, 0, LinePattern.Dashed, 1);

        foreach ((int size, string name, Color color) in Frames)
        {
            byte[] sent = Samples.Encode(data, HammingOptions.Framed with { FrameSize = size });
            Sweep($"Framed, {name}: lost, reported", sent, noisy => Loss.MissingBytes(data, noisy)).Color = color;
        }

        byte[] archive = Samples.Encode(data, HammingOptions.Archive);
        Scatter archiveLine = Sweep("Archive: lost, reported", archive, noisy => Loss.MissingBytes(data, noisy));
        (archiveLine.Color, archiveLine.LineWidth, archiveLine.MarkerSize) = (Colors.DarkCyan, 4, 11);

        plot.Title("32 MiB through independent random flips (no point: nothing lost)");
        plot.XLabel("Bit error rate");
        plot.YLabel("Share of the data bytes wrong or lost");
        plot.Axes.Bottom.TickGenerator = Decades();
        plot.Axes.Left.TickGenerator = Decades();
        plot.Axes.SetLimits(-5.1, -1.2, -8, 0.3);
        plot.ShowLegend(Alignment.LowerRight);
        plot.SavePng(imagePath, 1000, 680);

        Scatter Sweep(string name, byte[] sent, Func<byte[], long> countLost)
        {
            // Once everything is lost, more noise changes nothing.
            double[] shares = new double[Rates.Length];
            for (int index = 0; index < Rates.Length; index++)
            {
                shares[index] = index > 0 && shares[index - 1] is 1 or double.NaN
                    ? double.NaN
                    : (double)countLost(Samples.WithNoise(sent, Rates[index], seed: index + 1)) / data.Length;
            }

            return Draw(name, shares);
        }

        Scatter Draw(string name, double[] shares)
        {
            Console.WriteLine($"{name}\t{string.Join('\t', shares.Select(share => double.IsNaN(share) ? "-" : $"{share:G2}"))}");
            Scatter line = plot.Add.Scatter(Rates.Zip(shares).Where(point => point.Second > 0).Select(point => new Coordinates(Math.Log10(point.First), Math.Log10(point.Second))).ToArray());
            (line.LegendText, line.LineWidth, line.MarkerSize) = (name, 2, 7);
            return line;
        }
    }

    private static NumericAutomatic Decades() => new()
    {
        IntegerTicksOnly = true,
        MinorTickGenerator = new LogMinorTickGenerator(),
        LabelFormatter = exponent => exponent == 0 ? "1" : $"1e{exponent}",
    };
}
