using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Chooses the code to send in, from what the peer asks for and what has been lost.</summary>
internal sealed class CodeChooser(LinkSettings settings, PacketSizer sizer, NoiseMeter noise)
{
    private HammingLinkCode _peerLadderCode;
    private HammingLinkCode _codeOfLastProbe;
    private NoiseReport? _peerReport;

    /// <summary>The code that the peer last asked for.</summary>
    public HammingLinkCode PeerWantedCode { get; private set; }

    /// <summary>The code for data that goes on the ladder.</summary>
    public HammingLinkCode LadderCode => settings.FixedCode ?? (sizer.IsAlarmed ? Ladder.Strongest : _peerLadderCode);

    /// <summary>The noise to plan Reed–Solomon for, or null if data must go on the ladder.</summary>
    public NoiseReport? ReportForWords =>
        noise.MayAskForReedSolomon && settings.FixedCode is null && !sizer.IsAlarmed && !sizer.Words.IsResting
            ? _peerReport
            : null;

    public void NotePacket(in Packet packet, HammingLinkCode code)
    {
        bool isProbe = packet.Number is not null && packet.Data.IsEmpty && code != HammingLinkCode.ReedSolomon;
        _codeOfLastProbe = isProbe ? code : HammingLinkCode.None;
        PeerWantedCode = packet.WantedCode;
        if (packet.HasReport)
        {
            if (_peerReport is not { } last || packet.Report.ErrorRate > 2 * last.ErrorRate)
            {
                sizer.NoteCauseFound();
            }

            _peerReport = packet.Report;
            _peerLadderCode = Ladder.BestFor(packet.Report.ErrorRate / 8);
        }
        else if (packet.WantedCode != HammingLinkCode.ReedSolomon)
        {
            _peerReport = null;
            _peerLadderCode = packet.WantedCode;
        }
    }

    public HammingLinkCode ForData(int bodyLength, bool hasTimeToSpare, int limit) =>
        settings.FixedCode
        ?? (hasTimeToSpare ? Reinforce(LadderCode, bodyLength, limit) : Ladder.StrongestWithSameBlocks(LadderCode, bodyLength));

    public HammingLinkCode ForNoData(PacketKind kind, int bodyLength, bool hasMissedAnswer)
    {
        if (settings.FixedCode is { } fixedCode)
        {
            return fixedCode;
        }

        if (kind == PacketKind.Close || hasMissedAnswer)
        {
            return Ladder.Strongest;
        }

        // A peer that is sent little has little to measure, so its line is taken to be no better than ours.
        HammingLinkCode code = Reinforce(Ladder.StrongerOf(LadderCode, noise.LadderCode), bodyLength, Hello.MinPacketLimit);

        // A peer whose probes go unanswered makes them stronger, and it may be the answers that are lost.
        bool isAnswer = kind == PacketKind.Ack || settings.Mode == HammingLinkMode.Secondary;
        return isAnswer ? Ladder.StrongerOf(code, _codeOfLastProbe) : code;
    }

    /// <summary>Goes one code stronger, unless the line is clean or the packet would be too long.</summary>
    private HammingLinkCode Reinforce(HammingLinkCode code, int bodyLength, int limit)
    {
        if (code == HammingLinkCode.None && !sizer.HasLostLately)
        {
            return code;
        }

        code = Ladder.StrongestWithSameBlocks(code, bodyLength);
        HammingLinkCode stronger = Ladder.StrongestWithSameBlocks(Ladder.Stronger(code), bodyLength);
        return Ladder.CodedLength(stronger, bodyLength) <= limit ? stronger : code;
    }
}
