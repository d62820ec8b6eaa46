// Runs the tests where there is no SDK. Published self-contained, it needs only an emulator.
Environment.CurrentDirectory = AppContext.BaseDirectory;
return Xunit.ConsoleClient.Program.Main(["HammingStream.Tests.dll", .. args]);
