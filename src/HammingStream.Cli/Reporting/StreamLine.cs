using System.Text.Json.Nodes;

namespace HammingStream.Cli.Reporting;

/// <summary>Describes one stream of a catalog, for list and for merge.</summary>
internal static class StreamLine
{
    public const string NoFrames = "No frame was found. Only framed and archive data can be listed or merged.";

    /// <summary>Such as "stream 2: archive, 10% parity, 3,000,000 bytes, complete, at byte 4096".</summary>
    public static string Describe(HammingCatalogEntry stream)
    {
        string parity = stream.Format == HammingFormat.Archive ? $"{stream.ParityPercent}% parity" : "no parity";
        string size = (stream.HasEnd ? "" : "at least ") + Terminal.Count(stream.DataLength, "byte");
        string state = stream.IsComplete ? "complete" : $"incomplete ({stream.RecoverableBytes:N0} recoverable)";
        string place = $"at byte {stream.EncodedByteOffset}";
        return $"stream {stream.Number}: {FormatOf(stream)}, {parity}, {size}, {state}, {place}";
    }

    public static string DescribeRemnant(long offset) => $"a further stream, of which no frame verifies, at byte {offset}";

    public static JsonObject ToJson(string path, HammingCatalogEntry stream) => new()
    {
        ["file"] = path,
        ["stream"] = stream.Number,
        ["format"] = FormatOf(stream),
        ["parityPercent"] = stream.ParityPercent,
        ["dataBytes"] = stream.DataLength,
        ["hasEnd"] = stream.HasEnd,
        ["complete"] = stream.IsComplete,
        ["recoverableBytes"] = stream.RecoverableBytes,
        ["offset"] = stream.EncodedByteOffset,
    };

    private static string FormatOf(HammingCatalogEntry stream) =>
        stream.Format == HammingFormat.Archive ? "archive" : "framed";
}
