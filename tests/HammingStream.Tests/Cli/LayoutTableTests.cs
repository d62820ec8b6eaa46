namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class LayoutTableTests : ToolTest
{
    /// <summary>The entries of liquid-dsp's table between its first, 0x00, and its last, 0xff.</summary>
    private const string Middle = "0xd2, 0x55, 0x87, 0x99, 0x4b, 0xcc, 0x1e, 0xe1, 0x33, 0xb4, 0x66, 0x78, 0xaa, 0x2d";

    [LinuxTheory]
    [InlineData($"{{ 0x00, {Middle}, 0xff }};")]
    [InlineData($"{{ 0x0, {Middle}, 0x00FF, }} ;\n")]
    [InlineData($"{{ 0x00U, {Middle}, 0XFFul }}")]
    [InlineData($"/* 0x12, = */ {{ 0, // 0x34 }}\r\n {Middle}, /* a\n b */ 0b11111111 }}; // end")]
    [InlineData($"static const uint8_t table[16] PROGMEM =\n{{\n 0x00, {Middle}, 0xff\n}};")]
    [InlineData("{ 0, 210, 85, 135, 153, 75, 204, 30, 225, 51, 180, 102, 120, 170, 45, 255 }")]
    [InlineData($"[0x00, {Middle}, 0xff]")]
    [InlineData($"TABLE: list[int] = [  # h84, from liquid\n 0, {Middle}, 255,\n]\n")]
    [InlineData($"table = bytes([0, {Middle}, 0b1111_1111])")]
    [InlineData($"static ReadOnlySpan<byte> Table => [0x00, {Middle}, 0xff];")]
    [InlineData($"new byte[16] {{ 0x00, {Middle}, 0xff }}")]
    [InlineData($"\uFEFF{{ 0x00, {Middle}, 0xff }};\r\n")]
    [InlineData($"\uFEFF0x00, {Middle}, 0xff")]
    [InlineData("00:d2:55:87:99:4b:cc:1e e1 33 b4 66 78,aa,2d,ff")]
    public async Task A_table_is_taken_as_it_is_pasted(string table)
    {
        await ExpectAsync(0, $"hamming encode --format unpacked --layout '{table}' data -o out");
        Wire.AssertSame(Wire.Encode(Data, HammingOptions.Unpacked with { Layout = HammingByteLayout.Liquid84 }), Files["out"]);
    }

    [LinuxTheory]
    [InlineData($"{{ 0x0, {Middle}, 0x1ff }};", "16 hex bytes")]
    [InlineData($"{{ 0x0, {Middle}, 256 }};", "16 hex bytes")]
    [InlineData($"{{ 0x0, {Middle}, 0377 }};", "16 hex bytes")]
    [InlineData($"{{ 0x0, {Middle}, 0xff /* }};", "16 hex bytes")]
    [InlineData($"[[0, {Middle}, 255], [0, {Middle}, 255]]", "16 hex bytes")]
    [InlineData($"{{ 0x0, {Middle} }};", "needs 16 entries")]
    public Task A_faulty_table_is_refused(string table, string phrase) =>
        ExpectRefusalAsync(1, $"hamming encode --format unpacked --layout '{table}' data -o out", phrase);
}
