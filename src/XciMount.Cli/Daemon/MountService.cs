using System.Runtime.InteropServices;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using XciMount.Mounting;
using XciMount.Tree;

namespace XciMount.Cli.Daemon;

/// <summary>Keeps a tree mounted for as long as the host runs, and stops the host when the mount ends.</summary>
internal sealed partial class MountService(
    ImageTree tree, MountRequest request, IHostApplicationLifetime lifetime, ILogger<MountService> logger)
    : IHostedService
{
    private static readonly TimeSpan s_longestLastWrite = TimeSpan.FromSeconds(2);

    private PosixSignalRegistration? _hangUp;
    private DetachedLog? _faultLines;
    private IMount? _mount;

    public string MountPoint => _mount!.MountPoint;

    /// <summary>Why the mount was lost, if it was.</summary>
    public Exception? Failure => _mount?.Ended.Exception?.InnerException;

    public Task StartAsync(CancellationToken cancellationToken)
    {
        // The host handles SIGINT and SIGTERM. On Windows this one is the closing of the console, which ends the
        // process as soon as the handler returns.
        _hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            lifetime.StopApplication();
            lifetime.ApplicationStopped.WaitHandle.WaitOne(TimeSpan.FromSeconds(4));
        });
        _faultLines = new DetachedLog(LogFault);
        _mount = MountDriver.Current.Mount(tree, request, new FaultLog(tree, _faultLines.Add));
        _mount.Ended.ContinueWith(_ => lifetime.StopApplication(), TaskScheduler.Default);
        LogMounted(request.Source, _mount.MountPoint);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        // The handler stays until the process ends: a second SIGHUP must not change the exit status.
        GC.KeepAlive(_hangUp);
        if (_mount is not null)
        {
            _mount.Dispose();
            if (_faultLines!.Finish(s_longestLastWrite))
            {
                LogUnmounted(_mount.MountPoint);
            }
        }

        return Task.CompletedTask;
    }

    [LoggerMessage(LogLevel.Error, "{Fault}")]
    private partial void LogFault(string fault);

    [LoggerMessage(LogLevel.Debug, "mounted {Source} at {MountPoint}")]
    private partial void LogMounted(string source, string mountPoint);

    [LoggerMessage(LogLevel.Debug, "unmounted {MountPoint}")]
    private partial void LogUnmounted(string mountPoint);
}
