using HammingStream.Link.Packets;
using HammingStream.Link.Protocol;
using HammingStream.LinkSimulation;

namespace HammingStream.Tests;

/// <summary>Firmware lacks Reed–Solomon, and that of release 1.3.0 has never heard of it.</summary>
[Trait("Needs", "Firmware")]
public class FirmwareCodeTests
{
    private const string Current = "stepped_end.so";
    private const string Released = "stepped_end_1.3.0.so";

    [FirmwareTheory]
    [InlineData("1e-2", false)]
    [InlineData("1e-2", true)]
    [InlineData("UART", false)]
    [InlineData("UART", true)]
    public void Firmware_is_neither_sent_code_7_nor_asked_for_it(string name, bool isShared)
    {
        foreach (string build in FirmwareBuild.Has(Released) ? [Current, Released] : new[] { Current })
        {
            var link = new EndPair(isShared ? LineModel.Named(name).AsHalfDuplex() : LineModel.Named(name), seed: 1);
            var host = new SimulatedEnd(new LinkSettings(EndPair.OptionsFor(link.Model, side: 0)), link.NextId(), startedAt: 0);
            using var device = new NativeEnd(NativeLink.Load(build), EndPair.OptionsFor(link.Model, side: 1), bootId: 1, startedAt: 0);
            link.Ends[0] = host;
            link.Ends[1] = device;
            link.Tamper = (_, packet) =>
            {
                PacketHeader.Read(packet, mostFlips: 0, out PacketHeader header, out int _);
                Assert.NotEqual(HammingLinkCode.ReedSolomon, header.Code);
                Assert.NotEqual(HammingLinkCode.ReedSolomon, host.Connection.GetStatistics().ReceivingCode);
                return packet;
            };

            host.Messages = Messages.OfLength(NativeEnd.MaxMessage);
            host.MessagesToSend = device.MessagesToSend = 100;
            Assert.True(link.Deliver(seconds: 120));
            link.Check();
        }
    }
}
