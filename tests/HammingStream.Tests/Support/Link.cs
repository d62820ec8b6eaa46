using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;

namespace HammingStream.Tests;

internal sealed record PipePair(PipeReader Input, PipeWriter Output) : IDuplexPipe;

/// <summary>Connections on loopback, clean or through a middle that flips bits.</summary>
internal static class Link
{
    public static (NetworkStream, NetworkStream) Tcp()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var client = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        client.Connect(listener.LocalEndpoint);
        Socket server = listener.AcceptSocket();
        server.NoDelay = true;
        return (new NetworkStream(client, ownsSocket: true), new NetworkStream(server, ownsSocket: true));
    }

    public static (NetworkStream, NetworkStream) NoisyTcp()
    {
        (NetworkStream left, NetworkStream leftProxy) = Tcp();
        (NetworkStream rightProxy, NetworkStream right) = Tcp();
        Task.WhenAll(Relay(leftProxy, rightProxy), Relay(rightProxy, leftProxy)).ContinueWith(_ => Array.ForEach([leftProxy, rightProxy], end => end.Dispose()), TaskScheduler.Default);
        return (left, right);
    }

    public static (PipePair, PipePair) Pipes(PipeOptions options = null)
    {
        Pipe there = new(options ?? PipeOptions.Default), back = new(options ?? PipeOptions.Default);
        return (new PipePair(back.Reader, there.Writer), new PipePair(there.Reader, back.Writer));
    }

    /// <summary>Copies until either end closes, flipping every 1,009th bit.</summary>
    public static Task Relay(Stream from, Stream to) => Task.Factory.StartNew(
        () => Record.Exception(() =>
        {
            byte[] buffer = new byte[4096];
            for (int bit = 100, count; (count = from.Read(buffer)) > 0; bit -= 8 * count)
            {
                for (; bit < 8 * count; bit += 1009)
                {
                    buffer[bit / 8] ^= (byte)(0x80 >> (bit % 8));
                }

                to.Write(buffer, 0, count);
            }

            (to as NetworkStream)?.Socket.Shutdown(SocketShutdown.Send);
        }),
        TaskCreationOptions.LongRunning);
}
