using System.Net.Sockets;
using System.Runtime.ExceptionServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using XciMount.Cli.Output;
using XciMount.Tree;

namespace XciMount.Cli.Daemon;

/// <summary>The daemon: a host with the mount as its one service.</summary>
internal static class MountHost
{
    /// <summary>Returns when the mount has ended.</summary>
    /// <param name="onReady">Gets the mount point once it is usable and signals are handled.</param>
    public static void Run(ImageTree tree, MountRequest request, Action<string> onReady)
    {
        // No configuration files, and no hold on the caller's folder.
        HostApplicationBuilder builder =
            Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Logging.SetMinimumLevel(LogLevel.Debug).AddProvider(new MessageLogger());
        builder.Services.AddSingleton(tree).AddSingleton(request).AddSingleton<MountService>();
        builder.Services.AddHostedService(services => services.GetRequiredService<MountService>());

        // Not disposed: that would take the signal handlers away while the process is still ending.
        IHost host = builder.Build();
        MountService service = host.Services.GetRequiredService<MountService>();
        try
        {
            Background.ExpectMount();
            host.Start();
            onReady(service.MountPoint);
            Notify(ServiceState.Ready);
            host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping.WaitHandle.WaitOne();
            Notify(ServiceState.Stopping);
        }
        catch (OperationCanceledException)
        {
            // A signal came while the host was starting.
        }
        finally
        {
            host.StopAsync().GetAwaiter().GetResult();
        }

        if (service.Failure is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    private static void Notify(ServiceState state)
    {
        try
        {
            new SystemdNotifier().Notify(state);
        }
        catch (SocketException error)
        {
            Messages.Detail($"systemd cannot be notified: {error.Message}");
        }
    }

    /// <summary>
    /// Passes on our own log. The host's would only repeat, with a stack trace, what the command reports.
    /// </summary>
    private sealed class MessageLogger : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) =>
            categoryName.StartsWith(nameof(XciMount), StringComparison.Ordinal) ? this : NullLogger.Instance;

        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= Messages.Threshold;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception,
            Func<TState, Exception?, string> formatter) =>
            Messages.Write(logLevel, formatter(state, exception));

        public void Dispose()
        {
            // It holds nothing.
        }
    }
}
