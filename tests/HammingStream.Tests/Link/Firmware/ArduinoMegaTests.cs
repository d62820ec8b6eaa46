using System.Diagnostics;
using System.Globalization;
using System.IO.Ports;
using Xunit.Abstractions;

namespace HammingStream.Tests;

/// <summary>
/// <see cref="HammingLink"/> on a serial port, against the sketch behind the stock bootloader of an Arduino Mega in
/// simavr. See tests/c/avr/mega.c.
/// </summary>
[Trait("Needs", "Firmware")]
public class ArduinoMegaTests(ITestOutputHelper output)
{
    private const int BaudRate = 115_200;

    // Left alone, the bootloader starts the sketch within a second. After any byte it waits for a long silence.
    [FirmwareTheory]
    [InlineData("quiet", 0, 1.5)]
    [InlineData("stray", 9, 60)]
    public async Task The_board_gets_out_of_its_bootloader_and_echoes(string reset, double earliest, double latest)
    {
        using Process mega = FirmwareBuild.Start(
            "mega", FirmwareBuild.PathOf("mega_sketch.elf"), FirmwareBuild.PathOf("mega_bootloader.hex"), reset);
        try
        {
            using var port = new SerialPort(await mega.StandardOutput.ReadLineAsync(), BaudRate);
            port.Open();
            var options = new HammingLinkOptions { BaudRate = BaudRate, Timeout = TimeSpan.FromSeconds(100) };
            await using HammingLink link = await HammingLink.ConnectAsync(port.BaseStream, options);
            byte[] message = "hello"u8.ToArray();
            await link.SendAsync(message);
            Assert.Equal(message, await link.ReceiveAsync());

            double startedAt = double.Parse(await mega.StandardOutput.ReadLineAsync(), CultureInfo.InvariantCulture);
            output.WriteLine($"The sketch started {startedAt} s after the reset.");
            Assert.InRange(startedAt, earliest, latest);
        }
        finally
        {
            mega.Kill();
        }
    }
}
