namespace HammingStream.Cli.Files;

/// <summary>Copies a file to an output, flipping chosen bits on the way. The bits must be given in order.</summary>
internal sealed class BitPatcher(FileStream source, Stream output)
{
    private readonly byte[] _block = new byte[128 * 1024];
    private long _blockStart;
    private int _blockLength;

    /// <summary>Flips a bit, unless its byte has already been written.</summary>
    public void Flip(long bitOffset)
    {
        long offset = bitOffset / 8;
        while (offset >= _blockStart + _blockLength && NextBlock())
        {
        }

        if (offset >= _blockStart && offset < _blockStart + _blockLength)
        {
            _block[offset - _blockStart] ^= (byte)(0x80 >> (int)(bitOffset % 8));
        }
    }

    /// <summary>Copies the rest.</summary>
    public void Finish()
    {
        while (NextBlock())
        {
        }
    }

    private bool NextBlock()
    {
        output.Write(_block, 0, _blockLength);
        _blockStart += _blockLength;
        _blockLength = RandomAccess.Read(source.SafeFileHandle, _block, _blockStart);
        return _blockLength > 0;
    }
}
