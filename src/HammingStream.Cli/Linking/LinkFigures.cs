using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Linking;

/// <summary>How a link is doing, in a few words. Only the end that sends knows of repeats.</summary>
internal static class LinkFigures
{
    public static string OfSender(HammingLink link)
    {
        HammingLinkStatistics figures = link.GetStatistics();
        return $"{Terminal.Count(figures.PacketsRepeated, "repeat")}, {NameOf(figures.SendingCode)}";
    }

    public static string OfReceiver(HammingLink link)
    {
        HammingLinkStatistics figures = link.GetStatistics();
        return $"{Terminal.Count(figures.CorrectedBits, "flip")}, {NameOf(figures.ReceivingCode)}";
    }

    public static string OfLine(HammingLinkStatistics figures)
    {
        string roundTrip = figures switch
        {
            { IsSilent: true } => "no answer",
            { RoundTripTime.Ticks: 0 } => "no round trip yet",
            _ => $"round trip {figures.RoundTripTime.TotalMilliseconds:N1} ms",
        };
        string errorRate = figures.BitErrorRate > 0 ? $"{figures.BitErrorRate:0.0e0}" : "0";

        // Noise on the way out shows only in the code that the far end asks for, and in the answers that are missing.
        return $"{Terminal.Count(figures.PacketsSent, "packet")} sent, {figures.PacketsReceived:N0} received, "
            + $"{figures.DamagedPackets:N0} damaged, {roundTrip}, bit error rate {errorRate}, "
            + $"{Terminal.Count(figures.StrayBytes, "stray byte")}, "
            + $"{NameOf(figures.ReceivingCode)} in, {NameOf(figures.SendingCode)} out";
    }

    private static string NameOf(HammingLinkCode code) => code switch
    {
        HammingLinkCode.Hamming255 => "code (255,247)",
        HammingLinkCode.Hamming127 => "code (127,120)",
        HammingLinkCode.Hamming63 => "code (63,57)",
        HammingLinkCode.Hamming31 => "code (31,26)",
        HammingLinkCode.Hamming15 => "code (15,11)",
        HammingLinkCode.Hamming7 => "code (7,4)",
        HammingLinkCode.ReedSolomon => "code Reed-Solomon",
        _ => "no code",
    };
}
