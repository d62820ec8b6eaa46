namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class FramedDamageTests
{
    private static readonly byte[] Data = Sample.Bytes(500);

    private readonly byte[][] _frames = Reference.Frames(Data, 100, 100, 100, 100, 100);

    [Fact]
    public void Throw_delivers_the_good_data_then_reports_and_keeps_throwing()
    {
        Ruin(2);
        using var decoder = new HammingDecodingStream(new MemoryStream(_frames.Join()), HammingOptions.Framed);
        var damage = new List<HammingDamage>();
        decoder.DamageDetected += (_, range) => damage.Add(range);
        byte[] room = new byte[1000];
        Assert.Equal(Data[..200], room[..decoder.Read(room)]);
        Assert.Empty(damage);
        for (int attempt = 0; attempt < 3; attempt++)
        {
            Assert.Contains($"at byte {Reference.FrameStart(2, 100)}", Assert.Throws<InvalidDataException>(() => decoder.Read(room)).Message);
        }

        Assert.Equal([new(200, 100)], damage);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    public void Skip_leaves_the_range_out_and_reports_no_corrections_in_it(int victim)
    {
        Ruin(victim);
        Outcome outcome = Wire.Decode(_frames.Join(), Wire.Skip);
        Assert.Equal([.. Data[..(victim * 100)], .. Data[((victim + 1) * 100)..]], outcome.Data);

        // Without a last frame that verifies, nothing says that the data ends there.
        Assert.Equal(victim == 4 ? [new(400, 100), new(500, null)] : [new(victim * 100, 100)], outcome.Damage);
        Assert.Empty(outcome.Corrections);
    }

    [Fact]
    public void Salvage_keeps_every_offset_with_best_guesses_and_zeros()
    {
        Ruin(1);
        Outcome outcome = Wire.Decode(Pick(0, 1, 2, 4), Wire.Salvage);
        Assert.Equal([new(100, 100), new(300, 100)], outcome.Damage);
        Assert.Equal(Data.Overwritten(300, new byte[100]).Overwritten(100, outcome.Data.AsSpan(100..200)), outcome.Data);
        Assert.InRange(Enumerable.Range(100, 100).Count(index => outcome.Data[index] == Data[index]), 50, 99);
    }

    [Theory]
    [InlineData(99)]
    [InlineData(102)]
    public void A_ruined_frame_with_a_wrong_length_shifts_no_later_offset(int claimed)
    {
        Ruin(1);
        _frames[1] = [.. Reference.Delimiter(false, claimed), .. _frames[1][9..^9], .. Reference.Delimiter(true, claimed)];
        Outcome salvaged = Wire.Decode(_frames.Join(), Wire.Salvage), skipped = Wire.Decode(_frames.Join(), Wire.Skip);
        Assert.Equal(Data[200..], salvaged.Data[200..]);
        Assert.Equal([.. Data[..100], .. Data[200..]], skipped.Data);
        Assert.Equal(100, skipped.Damage.Sum(range => range.Length));
    }

    [Fact]
    public void A_ruined_frames_offset_is_not_believed_beyond_what_the_skipped_bytes_could_hold()
    {
        ulong crc = 0;
        _frames[1] = new byte[_frames[1].Length];
        _frames[2] = Reference.Frame(Data[200..300], first: false, last: false, offset: 300, ref crc);
        Ruin(2);
        Assert.Equal([.. Data[..100], .. Data[300..]], Wire.Decode(_frames.Join(), Wire.Skip).Data);
    }

    [Theory]
    [InlineData("0134", "0134", "200+100")]
    [InlineData("234", "234", "0+200")]
    [InlineData("0123", "0123", "400+")]
    [InlineData("011234", "01234", "200+0")]
    [InlineData("001234", "01234", "100+0")]
    [InlineData("012344", "01234", "500+0")]
    [InlineData("012314", "01234", "400+0")]
    [InlineData("02134", "0234", "100+100 300+0")]
    [InlineData("10234", "1234", "0+100 200+0")]
    [InlineData("01243", "0124", "300+100 500+0")]
    [InlineData("0101234", "0101234", "200+")]
    public void Missing_repeated_and_reordered_frames_are_noticed(string sent, string delivered, string damage)
    {
        byte[] wire = Pick([.. sent.Select(digit => digit - '0')]);
        Outcome outcome = Wire.Decode(wire, Wire.Skip);
        Assert.Equal(delivered.Select(digit => Data.Chunk(100).ElementAt(digit - '0')).Join(), outcome.Data);
        Assert.Equal(damage, string.Join(' ', outcome.Damage.Select(range => $"{range.DecodedByteOffset}+{range.Length}")));
        Assert.NotNull(Wire.Decode(wire).Error);
    }

    [Fact]
    public void A_frame_of_another_stream_at_the_right_offset_is_noticed()
    {
        _frames[2] = Reference.Frames(Sample.Bytes(500, seed: 2), 100, 100, 100, 100, 100)[2];
        Outcome outcome = Wire.Decode(_frames.Join());
        Assert.Equal(Data[..200], outcome.Data);
        Assert.Contains("does not follow", outcome.Error.Message);
    }

    [Fact]
    public void A_cut_gives_the_frames_before_it_that_are_nearly_whole_and_an_error()
    {
        byte[] wire = _frames.Join();
        int FirstMendableCut(int frame) =>
            Reference.FrameStart(frame + 1, 100) - 9 - Reference.PlaneLength(100 + (frame == 0 ? 0 : Reference.LaterExtra));
        for (int cut = 0; cut < FirstMendableCut(_frames.Length - 1); cut++)
        {
            int good = 100 * Enumerable.Range(0, _frames.Length).Count(frame => cut >= FirstMendableCut(frame));
            Outcome outcome = Wire.Decode(wire[..cut], piece: cut % 3);
            Assert.Equal(Data[..good], outcome.Data);
            Assert.Equal([new(good, null)], outcome.Damage);
            Assert.Contains("truncated", outcome.Error.Message);
        }
    }

    [Theory]
    [InlineData(0x00)]
    [InlineData(0xFF)]
    public void A_run_of_one_value_never_passes_as_a_frame(byte value)
    {
        for (int length = 0; length < 200; length++)
        {
            byte[] planes = [.. Enumerable.Repeat(value, 7 * Reference.PlaneLength(length))];
            Outcome outcome = Wire.Decode([.. Reference.Delimiter(false, length), .. planes, .. Reference.Delimiter(true, length), .. planes], Wire.Skip);
            Assert.Empty(outcome.Data);
            Assert.NotEmpty(outcome.Damage);
        }
    }

    private byte[] Pick(params int[] order) => order.Select(index => _frames[index]).Join();

    /// <summary>Randomises five columns in every plane, away from the frame's own fields.</summary>
    private void Ruin(int frame)
    {
        for (int plane = 0; plane < 7; plane++)
        {
            _frames[frame] = _frames[frame].Overwritten(9 + (plane * Reference.PlaneLength(100)) + 10, Sample.Bytes(5, plane));
        }
    }
}
