using System.IO.Ports;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class UnpackedPeerTests
{
    public static TheoryData<string> Ids => ["arduino-streamutils", "liquid-h84", "teletext-zvbi"];

    [Theory]
    [MemberData(nameof(Ids))]
    public void Each_sample_matches_by_name_and_by_table(string id)
    {
        var byTable = HammingByteLayout.FromTable(Peers.TableOf(id), lowNibbleFirst: (string)Peers.Of(id)["nibbleOrder"] == "low first");
        foreach (HammingOptions options in new[] { Peers.OptionsFor(id), HammingOptions.Unpacked with { Layout = byTable } })
        {
            Assert.All(Peers.SamplesOf(id), sample =>
            {
                Assert.Equal(sample.Encoded, Wire.Encode(sample.Plain, options));
                Wire.Decode(sample.Encoded, options).AssertWhole(sample.Plain);
            });
        }
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void Each_wire_byte_decodes_as_the_peers_does_except_that_nothing_is_guessed(string id)
    {
        byte[] table = Peers.TableOf(id);
        for (int value = 0; value < 256; value++)
        {
            // The Arduino library's result is undefined with bit 7 set, which carries nothing.
            int theirs = (int)(Peers.Of(id)["decodeTable"][value] ?? Peers.Of(id)["decodeTable"][value & 0x7F]);
            bool isDoubleFlip = id != "arduino-streamutils" && table.Min(codeword => int.PopCount(codeword ^ value)) == 2;
            Outcome outcome = Wire.Decode([(byte)value, (byte)value], Peers.OptionsFor(id));
            Assert.True(theirs >= 0 || isDoubleFlip);
            Assert.Equal(isDoubleFlip ? [] : [(byte)(theirs * 0x11)], outcome.Data);
            Assert.Equal(isDoubleFlip ? [new(0, 1)] : [], outcome.Damage);
        }
    }

    [LinuxFact]
    public async Task A_serial_port_converses_with_an_Arduinos_recorded_bytes()
    {
        using var arduino = new PseudoTerminal();
        using var port = new SerialPort(arduino.Path, 9600);
        port.Open();
        await using var link = new HammingDuplexStream(port.BaseStream, HammingOptions.Unpacked, leaveOpen: true);
        foreach ((byte[] plain, byte[] encoded) in Peers.SamplesOf("arduino-streamutils"))
        {
            link.Write(plain);
            Assert.Equal(encoded, await arduino.Master.TakeAsync(encoded.Length));
            arduino.Master.Write(encoded.Flipped(3, 8));
            Assert.Equal(plain, await link.TakeAsync(plain.Length));
        }

        Assert.Equal(3, link.CorrectedBits);
    }

    [Theory]
    [InlineData("arduino-streamutils", HammingFormat.Framed, "Unpacked and no layout")]
    [InlineData("liquid-h84", HammingFormat.Archive, "HammingByteLayout.Liquid84")]
    [InlineData("teletext-zvbi", HammingFormat.Packed, "HammingByteLayout.Teletext")]
    [InlineData("teletext-zvbi", HammingFormat.Unpacked, "HammingByteLayout.Teletext")]
    [InlineData("liquid-h84", HammingFormat.Unpacked, "HammingByteLayout.Liquid84")]
    public void Input_in_the_wrong_format_is_named(string id, HammingFormat format, string advice) =>
        Assert.All(Peers.SamplesOf(id).Take(2), sample => Assert.Contains(advice, Wire.Decode(sample.Encoded, Wire.Options(format)).Error.Message));

    [Theory]
    [InlineData(HammingFormat.Framed)]
    [InlineData(HammingFormat.Packed)]
    public void So_are_other_formats_when_Unpacked_is_expected(HammingFormat format) =>
        Assert.Contains($".{format}.", Wire.Decode(Wire.Encode(Sample.Bytes(100), Wire.Options(format)), HammingOptions.Unpacked).Error.Message);
}
