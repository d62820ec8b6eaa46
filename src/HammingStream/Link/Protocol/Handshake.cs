using HammingStream.Link.Packets;

namespace HammingStream.Link.Protocol;

/// <summary>Finds the peer, notices when it restarts, and says why no peer could be found.</summary>
/// <remarks>
/// Each end has a random number for each connection, and believes only a hello that echoes it. An end that is connected
/// echoes only its peer, so no number is ever part of two connections.
/// </remarks>
internal sealed class Handshake(LinkSettings settings, uint id)
{
    private readonly LineTest _lineTest = new();
    private Hello? _lastHeard;
    private bool _hasHeardBytes;
    private bool _hasHeardOwnEcho;
    private bool _hasHeardPeer;

    public uint Id => id;

    /// <summary>The hello by which the peer was believed. It is null until then.</summary>
    public Hello? Peer { get; private set; }

    public bool OwesHello { get; private set; }

    public Failure? Failure { get; private set; }

    public void NoteBytes() => _hasHeardBytes = true;

    /// <summary>A good packet shows that the peer is connected, and that any stranger's hello was only data.</summary>
    public void NotePacket() => OwesHello = false;

    /// <summary>Takes a body that looks like a hello.</summary>
    /// <returns>Whether it is another end's hello, even if the line has yet to pass the test.</returns>
    /// <param name="hello">The hello, or null if it was damaged.</param>
    /// <param name="testBytes">Its test bytes as they arrived.</param>
    /// <param name="isEcho">Whether it seems to be this end's own.</param>
    public bool Hear(Hello? hello, ReadOnlySpan<byte> testBytes, bool isEcho)
    {
        bool isForAnother = hello is { Version: Hello.CurrentVersion, Address: not 0 };
        bool isFromPeer = hello is { Id: not 0 } && hello.Id != id && !isForAnother;
        _hasHeardOwnEcho |= hello?.Id == id;
        _hasHeardPeer |= isFromPeer;
        if (!isEcho || testBytes.SequenceEqual(Hello.TestBytes))
        {
            _lineTest.Add(testBytes, isFromPeer);
        }

        if (_lineTest.HasFailed)
        {
            Failure = Failure.Spoiled(_lineTest.Spoiled);
        }

        if (hello is null || !isFromPeer || !_lineTest.HasPassed)
        {
            return isFromPeer;
        }

        if (Peer is null)
        {
            HearWhileConnecting(hello);
        }
        else
        {
            HearWhileConnected(hello, Peer);
        }

        return true;
    }

    public Hello TakeHello()
    {
        OwesHello = false;
        return new Hello
        {
            Id = id,
            Echo = _lastHeard?.Id ?? 0,
            Mode = settings.Mode,
            IsConnected = Peer is not null,
            HearsSpoiledBytes = _lineTest.HasFailed,
            HasReedSolomon = settings.HasReedSolomon,
            PacketLimit = settings.PacketLimit,
            MessageLimit = (uint)settings.MaxMessageSize,
        };
    }

    /// <summary>Names the cause by how far the handshake got.</summary>
    public Failure ExplainTimeout()
    {
        if (_lastHeard is not null)
        {
            return ObjectionTo(_lastHeard) ?? Failure.NotHeardByPeer;
        }

        if (_hasHeardPeer)
        {
            return Failure.TestBytesNeverIntact;
        }

        if (_hasHeardOwnEcho)
        {
            return Failure.OnlyEchoHeard;
        }

        return _hasHeardBytes ? Failure.NoPacketHeard : Failure.NothingHeard(settings.ConnectTimeout);
    }

    private void HearWhileConnecting(Hello hello)
    {
        _lastHeard = hello;
        OwesHello = true;
        if (hello is { Version: Hello.CurrentVersion, HearsSpoiledBytes: true })
        {
            // Such a peer may never have been able to read our number, so it is believed with no echo.
            Failure = Failure.SpoiledOnTheWayOut;
        }
        else if (hello.Echo == id)
        {
            Failure = ObjectionTo(hello);
            Peer = Failure is null ? hello : null;
            OwesHello = !hello.IsConnected;
        }
    }

    private void HearWhileConnected(Hello hello, Hello peer)
    {
        if (hello.Echo == id && hello.Id != peer.Id)
        {
            Failure = Failure.PeerRestarted;
        }
        else if (!hello.IsConnected)
        {
            OwesHello = true;
        }
    }

    private Failure? ObjectionTo(Hello hello)
    {
        if (hello.Version != Hello.CurrentVersion)
        {
            return Failure.WrongVersion(hello.Version);
        }

        if (hello.Mode != CounterpartOf(settings.Mode))
        {
            return Failure.WrongMode(settings.Mode, hello.Mode);
        }

        return hello.PacketLimit < Hello.MinPacketLimit || hello.MessageLimit == 0 ? Failure.UnusableLimits : null;
    }

    public static HammingLinkMode CounterpartOf(HammingLinkMode mode) => mode switch
    {
        HammingLinkMode.Primary => HammingLinkMode.Secondary,
        HammingLinkMode.Secondary => HammingLinkMode.Primary,
        _ => HammingLinkMode.FullDuplex,
    };
}
