using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Compares what a line carries soon after it has changed with what it carries from a cold start.</summary>
internal static class StepResponse
{
    private const double TimeBeforeStep = 30;
    private const double TimeToRecover = 5;
    private const double TimeMeasured = 30;
    private const int MessageLength = 100;
    private const int Seeds = 6;

    public static double ShareOfColdStart(LineModel before, LineModel after, bool knowsBaudRate) =>
        Total(before, after, knowsBaudRate) / Total(before: null, after, knowsBaudRate);

    private static double Total(LineModel before, LineModel after, bool knowsBaudRate) =>
        Enumerable.Range(1, Seeds).Sum(seed =>
        {
            var link = new SimulatedLink(
                before ?? after, seed, (_, options) => new LinkSettings(knowsBaudRate ? options : options with { BaudRate = null }));
            link.MeasureGoodput(MessageLength, before is null ? 0 : TimeBeforeStep);
            link.Change(after);
            link.Run(TimeToRecover);
            return link.MeasureGoodput(MessageLength, TimeMeasured);
        });
}
