using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Logging;

namespace HammingStream.Tests;

/// <summary>Kestrel on loopback, with a record of what it logs as a warning or worse.</summary>
internal sealed class Server : IAsyncDisposable, ILoggerProvider, ILogger
{
    public Server(Action<ListenOptions> configure)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.Logging.AddProvider(this);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, configure));
        App = builder.Build();
    }

    public WebApplication App { get; }

    public ConcurrentQueue<string> Complaints { get; } = [];

    public string Url => App.Urls.Single();

    /// <summary>The middleware of the manual.</summary>
    public static void Protect(ListenOptions listen, HammingOptions options = null) => listen.Use(next => async connection =>
    {
        await using var duplex = new HammingDuplexStream(connection.Transport, options);
        connection.Transport = duplex;
        try
        {
            await next(connection);
        }
        catch
        {
            duplex.Abort();
            throw;
        }
    });

    public async Task<NetworkStream> ConnectAsync()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPAddress.Loopback, new Uri(Url).Port);
        return new NetworkStream(socket, ownsSocket: true);
    }

    public ValueTask DisposeAsync() => App.DisposeAsync();

    public ILogger CreateLogger(string categoryName) => categoryName.Contains("Kestrel") ? this : Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;

    public IDisposable BeginScope<TState>(TState state) => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter)
    {
        // A starved machine makes Kestrel complain of its own heartbeat.
        if (IsEnabled(logLevel) && eventId.Name != "HeartbeatSlow")
        {
            Complaints.Enqueue($"{formatter(state, exception)} {exception}");
        }
    }

    void IDisposable.Dispose()
    {
    }
}
