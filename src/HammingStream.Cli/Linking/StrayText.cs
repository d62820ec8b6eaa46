using System.Text;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Linking;

/// <summary>Collects the bytes that belong to no packet, and shows them as lines with every control code escaped.</summary>
internal sealed class StrayText(bool showsLines)
{
    private const int LongestLine = 160;
    private const int MostKept = 4096;

    private readonly Lock _lock = new();
    private readonly List<byte> _line = [];
    private readonly List<byte> _latest = [];

    public long ByteCount { get; private set; }

    public string Latest
    {
        get
        {
            lock (_lock)
            {
                return Encoding.UTF8.GetString([.. _latest]);
            }
        }
    }

    public void Add(ReadOnlyMemory<byte> bytes)
    {
        lock (_lock)
        {
            ByteCount += bytes.Length;
            _latest.AddRange(bytes.Span);
            _latest.RemoveRange(0, Math.Max(_latest.Count - MostKept, 0));
            foreach (byte next in bytes.Span)
            {
                _line.Add(next);
                if (next == '\n' || _line.Count == LongestLine)
                {
                    EndLine();
                }
            }
        }
    }

    /// <summary>Shows what there is of the current line.</summary>
    public void EndLine()
    {
        lock (_lock)
        {
            string text = Encoding.UTF8.GetString([.. _line]).Trim('\r', '\n');
            _line.Clear();
            if (showsLines && text.Length > 0)
            {
                Terminal.Result($"heard: {text}");
            }
        }
    }
}
