using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>
/// How many packets of data a turn may have. When turns with data go unanswered time after time, either the wire is
/// slower than it seemed, or a buffer on the way drops the end of each turn. So turns get shorter, and waits longer.
/// </summary>
internal sealed class TurnLimit(LinkSettings settings, WireSpeed speed)
{
    // With its hand-over and two more after lost turns, a turn fits the map of one acknowledgement.
    private const int MostPackets = Ack.MapLength - 2;

    // Noise seldom takes more hand-overs in a row than this. Where turns are slow, there is no time to make sure.
    private const int MostLostByChance = 4;
    private const int MostKeepAlivesLost = 5;

    private const double Growth = 0.5;

    private double _packets = MostPackets;
    private int _packetsInLastTurn;
    private int _lostInRow;
    private double _firstLostAt;

    public int PacketsInTurn { get; private set; }

    public bool IsReached => PacketsInTurn + 1 > _packets;

    public void NoteData() => PacketsInTurn++;

    public void EndTurn()
    {
        // The limit may fall under one packet, but only for a turn, so that a hand-over goes alone.
        _packets = Math.Max(_packets, 1);
        _packetsInLastTurn = PacketsInTurn;
        PacketsInTurn = 0;
    }

    public void NoteAnswered()
    {
        _packets = Math.Min(_packets + Growth, MostPackets);
        _lostInRow = _packetsInLastTurn > 0 ? 0 : _lostInRow;
        _packetsInLastTurn = 0;
    }

    /// <summary>Notes that the last turn will get no answer, if it has had none.</summary>
    public void NoteLost(double now)
    {
        if (_packetsInLastTurn == 0)
        {
            return;
        }

        _firstLostAt = _lostInRow == 0 ? now : _firstLostAt;
        _lostInRow++;
        if (_lostInRow > MostLostByChance || now - _firstLostAt > MostKeepAlivesLost * settings.KeepAlive)
        {
            _packets = _packetsInLastTurn / 2.0;
            speed.Doubt();
        }

        _packetsInLastTurn = 0;
    }
}
