using System.Globalization;
using System.Text.RegularExpressions;

namespace HammingStream.Tests;

/// <summary>Decodes each joined file in the table of examples in docs/internals/placement.md.</summary>
public partial class JoinedFileTests
{
    private const int FrameLength = 676;
    private const int RowData = 336;

    // The data whose Framed stream is as long as one of the archives' frames.
    private static readonly byte[] FramedData = Sample.Bytes(356, seed: 3);

    private static readonly Dictionary<char, ArchiveSample> Streams = new()
    {
        ['A'] = ArchiveSample.Of(5000),
        ['B'] = ArchiveSample.Of(5000, seed: 2),
        ['F'] = new(FramedData, Wire.Encode(FramedData, HammingOptions.Framed)),
    };

    public static TheoryData<string, string> Examples
    {
        get
        {
            var examples = new TheoryData<string, string>();
            string page = Manual.Read("docs/internals/placement.md");
            foreach (Match row in TableRow().Matches(page[page.IndexOf("## Examples", StringComparison.Ordinal)..]))
            {
                examples.Add(row.Groups[1].Value, row.Groups[2].Value);
            }

            return examples;
        }
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void A_joined_file_decodes_as_the_manual_says(string file, string output)
    {
        var expectedData = new List<byte>();
        var expectedReports = new List<(HammingDamageKind Kind, int Delivered)>();
        foreach (string word in output.Split(' '))
        {
            if (Enum.TryParse(word, out HammingDamageKind kind))
            {
                expectedReports.Add((kind, expectedData.Count));
            }
            else
            {
                expectedData.AddRange(Rows(word, Streams[word[0]].Data, RowData));
            }
        }

        var data = new List<byte>();
        var reports = new List<(HammingDamageKind Kind, int Delivered)>();
        HammingOptions options = HammingOptions.Archive with { OnDamage = HammingDamageHandling.Skip };
        using var decoder = new HammingDecodingStream(new MemoryStream(file.Split(' ').Select(Input).Join()), options);
        decoder.DamageDetected += (_, damage) => reports.Add((damage.Kind, data.Count));
        for (int value = decoder.ReadByte(); value >= 0; value = decoder.ReadByte())
        {
            data.Add((byte)value);
        }

        Assert.Equal(expectedReports, reports);
        Assert.Equal(expectedData, data);
    }

    private static byte[] Input(string word) => word[0] switch
    {
        'z' => new byte[NumbersIn(word)[0]],
        'n' => Sample.Bytes(NumbersIn(word)[0], seed: 4),
        _ => Rows(word, Streams[word[0]].Wire, FrameLength),
    };

    private static byte[] Rows(string word, byte[] whole, int rowLength) => NumbersIn(word) is [int first, int last]
        ? whole[(first * rowLength)..Math.Min(whole.Length, (last + 1) * rowLength)]
        : whole;

    private static int[] NumbersIn(string word) =>
        [.. Number().Matches(word).Select(number => int.Parse(number.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"^\| `([ABFzn][^`]*)` \| `([^`]+)` \|", RegexOptions.Multiline)]
    private static partial Regex TableRow();

    [GeneratedRegex(@"\d+")]
    private static partial Regex Number();
}
