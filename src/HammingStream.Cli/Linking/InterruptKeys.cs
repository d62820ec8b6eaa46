using System.Diagnostics;

namespace HammingStream.Cli.Linking;

/// <summary>
/// Notices Ctrl-C pressed three times on a raw terminal, where it raises no signal. Without this, a user whose own
/// terminal is the line could not end a wait.
/// </summary>
internal sealed class InterruptKeys
{
    private const byte ControlC = 3;
    private const int PressesNeeded = 3;

    // The same bytes can be a packet's data, but there they follow other bytes with no pause.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private readonly Stopwatch _sinceOtherBytes = new();
    private int _presses;

    /// <summary>Takes what one read gave.</summary>
    public bool CompletesInterrupt(ReadOnlySpan<byte> bytes)
    {
        bool followsOtherBytes = _sinceOtherBytes.IsRunning && _sinceOtherBytes.Elapsed < Pause;
        if (followsOtherBytes || bytes.ContainsAnyExcept(ControlC))
        {
            _sinceOtherBytes.Restart();
            _presses = 0;
        }
        else
        {
            _presses += bytes.Length;
        }

        return _presses >= PressesNeeded;
    }
}
