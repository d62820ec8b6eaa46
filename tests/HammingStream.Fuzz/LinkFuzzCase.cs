using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;

namespace HammingStream.Fuzz;

/// <summary>
/// Reads the fuzzer's bytes as what a link's peer, program and clock do. Fuzzed packets are sealed with valid CRCs.
/// Any exception is a finding, and so is an end that sends without end or breaks a limit.
/// </summary>
internal sealed class LinkFuzzCase
{
    private const uint OwnId = 1;
    private const uint PeerId = 2;
    private const int Steps = 60;

    // Somewhat more than can be in flight.
    private const int MostPacketsAtOnce = 200;

    private readonly WireScript _script;
    private readonly LinkSettings _settings;
    private readonly Connection _connection;
    private readonly byte[] _line = new byte[PacketHeader.MaxPacketLength];
    private readonly int _peerPacketLimit;
    private double _now;
    private long _peerOffset;

    private LinkFuzzCase(byte[] bytes)
    {
        _script = new WireScript(bytes);
        _settings = new LinkSettings(new HammingLinkOptions
        {
            Mode = (HammingLinkMode)(_script.Next() % 3),
            BaudRate = _script.Next() % 2 == 0 ? null : 1 + _script.NextBelow(60_000),
            MaxMessageSize = 1 + _script.NextBelow(2000),
        });
        _peerPacketLimit = Hello.MinPacketLimit + _script.NextBelow(1000);
        _connection = new Connection(_settings, OwnId);
    }

    public static void Run(byte[] bytes)
    {
        var fuzzCase = new LinkFuzzCase(bytes);
        fuzzCase.Start();
        for (int step = 0; step < Steps; step++)
        {
            fuzzCase.Step();
            fuzzCase.Transmit();
        }
    }

    private void Start()
    {
        if (_script.Next() % 8 != 7)
        {
            var hello = new Hello
            {
                Id = PeerId,
                Echo = OwnId,
                Mode = Handshake.CounterpartOf(_settings.Mode),
                PacketLimit = _peerPacketLimit,
                MessageLimit = uint.MaxValue,
            };
            Receive(hello.Write(_line));
        }
    }

    private void Step()
    {
        switch (_script.Next() % 12)
        {
            case 0:
                _now += _script.NextBelow(3000) / 1000.0;
                break;
            case 1:
                _connection.Receive(NextBytes(_script.Next() % 16), _now);
                break;
            case 2:
                Receive(WriteHello());
                break;
            case 3:
                Receive(WriteAnyBody());
                break;
            case 4:
                Receive(Damage(WritePacket()));
                break;
            case 5 when _connection.Outbox is { HasRoom: true, IsCompleted: false }:
                _connection.Outbox.Add(new byte[_script.NextBelow(5000)]);
                break;
            case 6 when _connection.Inbox.TryTake(out byte[] message):
                ArgumentOutOfRangeException.ThrowIfGreaterThan(message.Length, _settings.MaxMessageSize);
                break;
            default:
                Receive(WritePacket());
                break;
        }
    }

    private void Transmit()
    {
        int packets = 0;
        while (_connection.Transmit(_line, _now) is > 0 and int length)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(++packets, MostPacketsAtOnce);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(length, PacketHeader.Length + _peerPacketLimit);
        }

        // A deadline that has passed, with nothing to send, would make the writing thread spin.
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(_connection.Deadline, _now);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(_connection.Outbox.Confirmed, _connection.Outbox.End);
    }

    private void Receive(int length) => _connection.Receive(_line.AsSpan(0, length), _now);

    private int Damage(int length)
    {
        _line[_script.NextBelow(length)] ^= _script.Next();
        return length - (_script.Next() % 4);
    }

    private int WriteHello()
    {
        byte flags = _script.Next();
        return new Hello
        {
            Version = (byte)(flags % 16 == 0 ? 2 : 1),
            Id = (uint)(_script.Next() % 4),
            Echo = (uint)(_script.Next() % 16),
            Mode = (HammingLinkMode)(_script.Next() % 4),
            IsConnected = (flags & 16) != 0,
            HearsSpoiledBytes = flags >= 0xF0,
            PacketLimit = _script.NextBelow(_peerPacketLimit + 1),
            MessageLimit = _script.Next(),
        }.Write(_line);
    }

    private int WriteAnyBody()
    {
        byte[] fields = NextBytes(1 + (_script.Next() % 16));
        fields.CopyTo(_line, PacketHeader.Length);
        var header = new PacketHeader(NextCode(), fields.Length + PacketCrc.Length);
        return PacketWriter.Seal(_line, header, new PacketCrc(PeerId, OwnId, DataLap: 0, AckLap: 0));
    }

    private int WritePacket()
    {
        byte flags = _script.Next();
        var packet = new Packet { WantedCode = NextCode(), HandsOverTurn = (flags & 4) != 0, Closes = flags == 0xFF };
        if ((flags & 1) != 0)
        {
            packet.Ack = new Ack(_script.Next(), (ushort)_script.NextBelow(65_536), Near(_connection.Outbox.Confirmed), _script.NextBelow(65_536));
        }

        if ((flags & 2) != 0)
        {
            packet.Number = _script.Next();
            packet.Offset = Near(_peerOffset);
            packet.Data = NextBytes(_script.Next() % 8);
            _peerOffset += packet.Data.Length;
        }

        return packet.Write(_line, NextCode(), PeerId, OwnId);
    }

    private long Near(long offset) => (_script.Next() % 16) switch
    {
        0 => offset + (short)_script.NextBelow(65_536),
        1 or 2 => offset + (sbyte)_script.Next(),
        _ => offset,
    };

    private HammingLinkCode NextCode() => (HammingLinkCode)(_script.Next() % 7);

    private byte[] NextBytes(int count) => [.. Enumerable.Range(0, count).Select(_ => _script.Next())];
}
