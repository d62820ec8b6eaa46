using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;
using ScottPlot;
using ScottPlot.Plottables;

namespace HammingStream.Benchmarks;

/// <summary>Draws the link's goodput against the error rate, beside the same link held to fewer codes.</summary>
internal static class LinkPlot
{
    private static readonly double[] Rates = [1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 3e-3, 5e-3, 1e-2, 2e-2, 3e-2];

    public static void Run(string imagePath)
    {
        using var plot = new Plot();
        Console.WriteLine($"bit error rate\t{string.Join('\t', Rates)}");
        Draw(plot, "always Hamming(7,4)", HeldTo(HammingLinkCode.Hamming7), Colors.DarkOrange);
        Draw(plot, "no code", HeldTo(HammingLinkCode.None), Colors.Gray);
        Draw(plot, "HammingLink, Hamming codes only", LinkTargets.WithLadderOnly, Colors.SeaGreen);
        Draw(plot, "HammingLink", LinkTargets.AsGiven, Colors.RoyalBlue);

        plot.XLabel("Bit error rate");
        plot.YLabel("Percent of the line that arrives as messages");
        plot.Axes.Bottom.SetTicks([-6, -5, -4, -3, -2], ["1e-6", "1e-5", "1e-4", "1e-3", "1e-2"]);
        plot.Axes.SetLimits(-6.1, -1.4, 0, 100);
        plot.ShowLegend(Alignment.LowerLeft);
        plot.SavePng(imagePath, 800, 480);
    }

    private static void Draw(Plot plot, string name, Func<int, HammingLinkOptions, LinkSettings> settle, Color color)
    {
        double[] percents = [.. Rates.Select(rate => LinkTargets.Goodput(LineModel.Flips(rate), settle))];
        Console.WriteLine($"{name}\t{string.Join('\t', percents.Select(percent => $"{percent:F1}"))}");
        Scatter line = plot.Add.Scatter(Rates.Select(Math.Log10).ToArray(), percents, color);
        line.LegendText = name;
        line.LineWidth = 2;
        line.MarkerSize = 6;
    }

    private static Func<int, HammingLinkOptions, LinkSettings> HeldTo(HammingLinkCode code) =>
        (_, options) => new LinkSettings(options) { FixedCode = code, HasReedSolomon = false };
}
