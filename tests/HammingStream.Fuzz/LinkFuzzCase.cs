using System.Buffers;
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

    // With any fields, this fits a body in any code.
    private const int MostData = PacketHeader.MaxBodyLength - Packet.MaxOverhead - NoiseReport.Length;

    private readonly WireScript _script;
    private readonly LinkSettings _settings;
    private readonly Connection _connection;
    private readonly byte[] _line = new byte[PacketHeader.MaxPacketLength];
    private readonly int _peerPacketLimit;
    private readonly bool _peerHasReedSolomon;
    private readonly ArrayBufferWriter<byte> _strayBytes = new();
    private long _bytesReceived;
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
        _peerPacketLimit = Hello.MinPacketLimit + _script.NextBelow(1200);
        _peerHasReedSolomon = _script.Next() % 4 != 0;
        _connection = new Connection(_settings, OwnId) { StrayBytes = _strayBytes };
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
                HasReedSolomon = _peerHasReedSolomon,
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
                Receive(NextBytes(_script.Next() % 16));
                break;
            case 2:
                Receive(WriteHello());
                break;
            case 3:
                Receive(WriteAnyBody());
                break;
            case 4:
                Receive(Damage(_line.AsSpan(0, WritePacket())));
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
            CheckCode(_line.AsSpan(0, length));
        }

        // A deadline that has passed, with nothing to send, would make the writing thread spin.
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(_connection.Deadline, _now);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(_connection.Outbox.Confirmed, _connection.Outbox.End);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(_strayBytes.WrittenCount, _bytesReceived);
    }

    private void CheckCode(ReadOnlySpan<byte> packet)
    {
        OperationStatus status = PacketHeader.Read(packet, mostFlips: 0, out PacketHeader header, out _);
        if (status != OperationStatus.Done || (header.Coding.IsReedSolomon && !_peerHasReedSolomon))
        {
            throw new InvalidOperationException($"The peer cannot read {header}.");
        }
    }

    private void Receive(int length) => Receive(_line.AsSpan(0, length));

    private void Receive(ReadOnlySpan<byte> bytes)
    {
        _bytesReceived += bytes.Length;
        _connection.Receive(bytes, _now);
    }

    /// <summary>Garbles, drops and adds bytes.</summary>
    private byte[] Damage(ReadOnlySpan<byte> packet)
    {
        List<byte> bytes = [.. packet];
        for (int faults = 1 + (_script.Next() % 4); faults > 0 && bytes.Count > 0; faults--)
        {
            int position = _script.NextBelow(bytes.Count);
            bytes.RemoveRange(position, Math.Min(_script.Next() % 8, bytes.Count - position));
            bytes.InsertRange(position, NextBytes(_script.Next() % 4));
        }

        return [.. bytes];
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
        var header = new PacketHeader(NextCoding(), fields.Length + PacketCrc.Length);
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

        packet.Report = new NoiseReport(_script.Next(), _script.Next());
        if ((flags & 2) != 0)
        {
            packet.Number = _script.Next();
            packet.Offset = Near(_peerOffset);
            packet.Data = (flags & 8) == 0 ? NextBytes(_script.Next() % 8) : new byte[_script.NextBelow(MostData)];
            _peerOffset += packet.Data.Length;
        }

        return packet.Write(_line, NextCoding(), PeerId, OwnId);
    }

    private long Near(long offset) => (_script.Next() % 16) switch
    {
        0 => offset + (short)_script.NextBelow(65_536),
        1 or 2 => offset + (sbyte)_script.Next(),
        _ => offset,
    };

    // Over half of all packets ask for Reed–Solomon, or are in it.
    private HammingLinkCode NextCode() => (HammingLinkCode)Math.Min(_script.Next() % 16, (int)HammingLinkCode.ReedSolomon);

    private Coding NextCoding()
    {
        HammingLinkCode code = NextCode();
        byte shape = _script.Next();
        return code == HammingLinkCode.ReedSolomon ? Coding.ReedSolomon(2 + (2 * (shape % 63)), hasMarks: shape > 127) : code;
    }

    private byte[] NextBytes(int count) => [.. Enumerable.Range(0, count).Select(_ => _script.Next())];
}
