using System.IO.Hashing;
using HammingStream.Tests;

namespace HammingStream.Fuzz;

/// <summary>
/// Reads the fuzzer's bytes as steps that build encoded input. Fuzzed fields are sealed with valid checksums, which the
/// fuzzer would never find by itself.
/// </summary>
internal sealed class WireScript(byte[] script)
{
    private const int MostSteps = 24;
    private const int LongestWire = 64 * 1024;

    private readonly List<byte> _wire = [];
    private int _position;
    private ulong _previousCrc;

    public byte Next() => _position < script.Length ? script[_position++] : default;

    public int NextBelow(int limit) => ((Next() << 8) | Next()) % limit;

    public byte[] Build()
    {
        for (int step = 0; step < MostSteps && _position < script.Length && _wire.Count < LongestWire; step++)
        {
            int kind = Next() % 13;
            if (kind < 6)
            {
                _wire.AddRange(NextPiece(kind));
            }
            else if (_wire.Count > 0)
            {
                Damage(kind);
            }
        }

        return [.. _wire];
    }

    private byte[] NextBytes(int count) => [.. Enumerable.Range(0, count).Select(_ => Next())];

    private byte[] NextPiece(int kind) => kind switch
    {
        0 => NextBytes(Next() % 32),
        1 => Reference.Delimiter(trailer: Next() % 2 == 0, Next() << (Next() % 14)),
        2 => SealedFrame(),
        3 => SealedArchiveFrame(),
        4 => Encode(HammingOptions.Framed with { FrameSize = 16 + Next() }),
        _ => Encode(HammingOptions.Archive with { ParityPercent = 1 + (Next() % 100) }),
    };

    private byte[] SealedFrame()
    {
        byte flags = Next();
        long offset = (long)Next() << (Next() % 33);
        int? version = flags switch { < 0x70 => 1, < 0xE0 => null, _ => flags & 15 };
        return Reference.Frame(new byte[Next() % 64], first: (flags & 1) != 0, last: (flags & 2) != 0, offset, ref _previousCrc, version);
    }

    private byte[] SealedArchiveFrame()
    {
        byte[] data = new byte[Next() % 16 * 4];
        byte row = Next();
        ulong tag = Next();
        byte[] label =
        [
            (byte)(0x20 | (Next() & 15)), .. Reference.BigEndian((ulong)Next() << (Next() % 33), 5), 0, Next(),
            row, Next(), Next(), 0, .. NextBytes(2), .. Reference.BigEndian(tag, 6),
        ];
        ulong check = XxHash3.HashToUInt64(data) ^ (tag << 8) ^ row;
        byte[] body = [.. label, .. Reference.BigEndian(Crc32.HashToUInt32(label), 4), .. data, .. Reference.BigEndian(check, 8)];
        return Reference.Seal(body, body.Length - 10, body.Length - 11, out _);
    }

    private byte[] Encode(HammingOptions options)
    {
        byte[] data = new byte[NextBelow(1500)];
        new Random(Next()).NextBytes(data);
        var encoded = new MemoryStream();
        using (var encoder = new HammingEncodingStream(encoded, options))
        {
            encoder.Write(data);
        }

        return encoded.ToArray();
    }

    private void Damage(int kind)
    {
        int start = NextBelow(_wire.Count);
        int count = Math.Min(_wire.Count - start, 1 + (Next() << (Next() % 4)));
        switch (kind)
        {
            case 6:
                _wire.RemoveRange(start, count);
                break;
            case 7:
                _wire.InsertRange(NextBelow(_wire.Count + 1), _wire.GetRange(start, count));
                break;
            case 8:
                _wire.RemoveRange(start, _wire.Count - start);
                break;
            case 12:
                // One stretch lands on another.
                List<byte> copy = _wire.GetRange(NextBelow(_wire.Count - count + 1), count);
                _wire.RemoveRange(start, count);
                _wire.InsertRange(start, copy);
                break;
            default:
                // A blank run, a garbled one, or sparse flips.
                var random = new Random(count);
                for (int index = start; index < start + count; index++)
                {
                    int sparse = random.Next(8) == 0 ? 1 << random.Next(8) : 0;
                    _wire[index] = (byte)(kind == 9 ? 0 : _wire[index] ^ (kind == 10 ? random.Next(256) : sparse));
                }

                break;
        }
    }
}
