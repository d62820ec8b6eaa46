using System.Text.Json.Nodes;

namespace HammingStream.Tests;

/// <summary>What other programs that send one codeword per byte really wrote and read.</summary>
internal static class Peers
{
    private static readonly JsonArray All = JsonNode.Parse(File.ReadAllText("Data/peers.json"))["peers"].AsArray();

    public static JsonNode Of(string id) => All.Single(peer => (string)peer["id"] == id);

    public static HammingOptions OptionsFor(string id) => HammingOptions.Unpacked with
    {
        Layout = id switch
        {
            "liquid-h84" => HammingByteLayout.Liquid84,
            "teletext-zvbi" => HammingByteLayout.Teletext,
            _ => null,
        },
    };

    public static IEnumerable<(byte[] Plain, byte[] Encoded)> SamplesOf(string id) =>
        Of(id)["samples"].AsArray().Select(sample => (Convert.FromHexString((string)sample["plain"]), Convert.FromHexString((string)sample["encoded"])));

    public static byte[] TableOf(string id) => [.. Of(id)["nibbleToWire"].AsArray().Select(entry => (byte)entry)];
}
