using System.Buffers.Binary;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing;

/// <summary>What a frame's planes carry: fields, data, a fingerprint and a CRC.</summary>
internal readonly ref struct FrameBody
{
    /// <summary>The bytes by which a body is longer than its size and its fill.</summary>
    public const int Overhead = FrameFields.ShortLength + ShortestFingerprint + sizeof(ulong);

    /// <summary>Where the body starts in a block.</summary>
    public const int Prefix = sizeof(int);

    /// <summary>How far into a pooled array a large block should start.</summary>
    /// <remarks>
    /// Large pooled arrays lie nearly a multiple of 4 KiB apart, and so do the planes and the quarters of a default
    /// frame. If a body and its planes each start an array, all eleven share the low bits of their addresses. The
    /// processor's cache then mixes them up, and the plane kernel runs at a third of its speed.
    /// </remarks>
    public const int Skew = 2048;

    private const int ShortestFingerprint = 2;

    private readonly Span<byte> _block;

    /// <param name="block">The body, after four spare bytes for its plane length, which is checksummed but not sent.</param>
    public FrameBody(Span<byte> block)
    {
        _block = block;
        BinaryPrimitives.WriteInt32BigEndian(block, Bytes.Length / PlaneKernel.Quarters);
    }

    public Span<byte> Bytes => _block[Prefix..];

    public FrameFields Fields => new(Bytes);

    /// <summary>The number that its delimiters carry.</summary>
    public int Size => Bytes.Length - Overhead - Fields.Fill;

    /// <summary>The length that the fields imply. It is out of range only in a damaged body.</summary>
    public int DataLength => HashedLength - Fields.Length;

    /// <summary>The data of a well-formed body.</summary>
    public Span<byte> Data => Bytes[Fields.Length..HashedLength];

    /// <summary>The length of the frame that carries it.</summary>
    public int WireLength => FrameLayout.WireLength(Bytes.Length - Overhead);

    public bool IsWellFormed => Fields.IsWellFormed && (uint)DataLength <= FrameLayout.MaxDataLength;

    public ulong Crc => BinaryPrimitives.ReadUInt64BigEndian(_block[^sizeof(ulong)..]);

    /// <summary>Zero if the CRC matches. Flipping the body's bit that is t from its end adds x^t to this.</summary>
    public ulong Residual => CrcKernel.Compute(_block[..^sizeof(ulong)]) ^ Crc;

    /// <summary>
    /// A second check, which is not linear. The CRC's polynomial has multiples with only four terms, so there are a few
    /// sets of three miscorrected codewords that the CRC alone would pass.
    /// </summary>
    public bool FingerprintMatches => DataLength >= 0 && HasFingerprintOf(Hash);

    private ulong Hash => HashKernel.Compute(Bytes[..HashedLength]);

    private int HashedLength => FrameFields.ShortLength + Size;

    private Span<byte> Fingerprint => _block[(Prefix + HashedLength)..^sizeof(ulong)];

    public static int BlockLength(int planeLength) => Prefix + (planeLength * PlaneKernel.Quarters);

    /// <summary>Writes everything around the data, which is already in place.</summary>
    public void Seal(FrameFields fields)
    {
        fields.Write(Bytes);
        FingerprintOf(Hash, stackalloc byte[sizeof(ulong)]).CopyTo(Fingerprint);
        WriteCrc();
    }

    /// <summary>Gives <see cref="Residual"/> and <see cref="FingerprintMatches"/> together, if that is faster.</summary>
    public bool TryCheckInOnePass(out ulong residual, out bool fingerprintMatches)
    {
        residual = 0;
        fingerprintMatches = false;
        if (!IsWellFormed
            || !HashKernel.TryComputeWithCrc(_block[..^sizeof(ulong)], Prefix, HashedLength, out ulong hash, out ulong crc))
        {
            return false;
        }

        residual = crc ^ Crc;
        fingerprintMatches = HasFingerprintOf(hash);
        return true;
    }

    public void WriteCrc() =>
        BinaryPrimitives.WriteUInt64BigEndian(_block[^sizeof(ulong)..], CrcKernel.Compute(_block[..^sizeof(ulong)]));

    private bool HasFingerprintOf(ulong hash) =>
        FingerprintOf(hash, stackalloc byte[sizeof(ulong)]).SequenceEqual(Fingerprint);

    private Span<byte> FingerprintOf(ulong hash, Span<byte> room)
    {
        BinaryPrimitives.WriteUInt64BigEndian(room, hash);
        return room[..Fingerprint.Length];
    }
}
