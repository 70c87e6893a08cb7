/*
 * A stand-in for WinFsp's DLL: the exports that xcimount calls, with no driver behind them. Each dispatcher thread takes
 * its requests from the test, over a loopback connection to STAND_IN_PORT. Every call is traced to the file STAND_IN_TRACE.
 */
#include <winsock2.h>
#include "abi.h"
#include <stdio.h>
#include <stdlib.h>

static const WCHAR device[] = L"\\Device\\StandIn";

/* Also gives the status that STAND_IN_FAIL, as "call=hex", sets for this call. */
static LONG trace(const char *call)
{
    const char *path = getenv("STAND_IN_TRACE"), *failure = getenv("STAND_IN_FAIL");
    FILE *file = path ? fopen(path, "ab") : NULL;
    if (file) {
        fprintf(file, "%s\n", call);
        fclose(file);
    }
    size_t length = strlen(call);
    return failure && !strncmp(failure, call, length) && failure[length] == '=' ? (LONG)strtoul(failure + length + 1, NULL, 16) : 0;
}

static BOOL is_drive(const WCHAR *place) { return wcslen(place) == 2 && place[1] == L':'; }

static BOOL is_taken(const WCHAR *place)
{
    WCHAR target[MAX_PATH];
    return is_drive(place) ? QueryDosDeviceW(place, target, MAX_PATH) != 0 : GetFileAttributesW(place) != INVALID_FILE_ATTRIBUTES;
}

static BOOL is_network(const WCHAR *kind) { return !wcscmp(kind, L"WinFsp.Net"); }

static BOOL is_device(const WCHAR *kind) { return is_network(kind) || !wcscmp(kind, L"WinFsp.Disk"); }

/* The driver wants \server\share of a network volume. */
static BOOL is_share(const WCHAR *prefix)
{
    const WCHAR *share = prefix[0] == L'\\' && prefix[1] != L'\\' ? wcschr(prefix + 1, L'\\') : NULL;
    return share && share[1];
}

/* STAND_IN_VERSION is in hex. */
EXPORT LONG FspVersion(uint32_t *version)
{
    const char *given = getenv("STAND_IN_VERSION");
    *version = given ? strtoul(given, NULL, 16) : 2 << 16 | 1;
    return STATUS_SUCCESS;
}

EXPORT ULONG FspWin32FromNtStatus(LONG status)
{
    ULONG WINAPI RtlNtStatusToDosError(LONG);
    return RtlNtStatusToDosError(status);
}

EXPORT LONG FspFileSystemPreflight(const WCHAR *kind, const WCHAR *place)
{
    LONG status = is_device(kind) ? trace("preflight") : STATUS_NO_SUCH_DEVICE;
    return !status && place && is_taken(place) ? STATUS_OBJECT_NAME_COLLISION : status;
}

EXPORT LONG FspFileSystemCreate(const WCHAR *kind, const void *parameters, const callback *table, struct volume **created)
{
    if (is_network(kind) && !is_share((const WCHAR *)((const char *)parameters + PREFIX_OFFSET)))
        return STATUS_INVALID_PARAMETER;
    LONG status = is_device(kind) ? trace(is_network(kind) ? "create-network" : "create") : STATUS_NO_SUCH_DEVICE;
    *created = status ? NULL : calloc(1, sizeof **created);
    if (*created) {
        memcpy((*created)->parameters, parameters, PARAMETERS_SIZE);
        (*created)->table = table;
    }
    return status;
}

EXPORT LONG FspFileSystemSetMountPoint(struct volume *volume, const WCHAR *place)
{
    WCHAR letter[] = L"Z:";
    LONG status = trace("mount");
    if (status)
        return status;
    if (!place) {
        while (is_taken(letter))
            letter[0]--;
        place = letter;
    }
    /* As the real one does. */
    if (place[wcslen(place) - 1] == L'\\')
        abort();
    const WCHAR *plain = wcsncmp(place, L"\\\\.\\", 4) ? place : place + 4;
    if (!(is_drive(plain) ? DefineDosDeviceW(DDD_RAW_TARGET_PATH, plain, device) : CreateDirectoryW(plain, NULL)))
        return STATUS_ACCESS_DENIED;
    lstrcpynW(volume->mount_point, place, MAX_PATH);
    return STATUS_SUCCESS;
}

EXPORT WCHAR *FspFileSystemMountPointF(struct volume *volume) { return volume->mount_point; }

EXPORT void FspFileSystemSetOperationGuardStrategyF(struct volume *volume, int strategy) { trace(strategy == 1 ? "coarse" : "fine"); }

EXPORT void FspFileSystemSetOperationGuardF(struct volume *volume, void *enter, void *leave)
{
    trace(enter || leave ? "guard" : "unlock");
}

EXPORT void FspFileSystemSetDebugLogF(struct volume *volume, uint32_t kinds) { trace(kinds ? "log" : "no log"); }

EXPORT void FspDebugLogSetHandle(HANDLE handle) { trace(handle == GetStdHandle(STD_ERROR_HANDLE) ? "stderr" : "other handle"); }

static DWORD WINAPI dispatch(void *argument)
{
    struct volume *volume = argument;
    serve(volume, volume->sockets[InterlockedIncrement(&volume->started_threads) - 1]);
    return 0;
}

EXPORT LONG FspFileSystemStartDispatcher(struct volume *volume, uint32_t thread_count)
{
    LONG status = trace("start");
    const char *port = getenv("STAND_IN_PORT");
    if (status || !port)
        return status;
    WSADATA winsock;
    WSAStartup(MAKEWORD(2, 2), &winsock);
    struct sockaddr_in test = { .sin_family = AF_INET, .sin_port = htons(atoi(port)), .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
    for (int i = 0; i < THREADS; i++) {
        volume->sockets[i] = socket(AF_INET, SOCK_STREAM, 0);
        if (connect(volume->sockets[i], (struct sockaddr *)&test, sizeof test))
            abort();
    }
    for (int i = 0; i < THREADS; i++)
        volume->threads[i] = CreateThread(NULL, 0, dispatch, volume, 0, NULL);
    return STATUS_SUCCESS;
}

EXPORT void FspFileSystemStopDispatcher(struct volume *volume)
{
    trace("stop");
    if (!volume->threads[0])
        return;
    for (int i = 0; i < THREADS; i++)
        closesocket(volume->sockets[i]);
    WaitForMultipleObjects(THREADS, volume->threads, TRUE, INFINITE);
    volume->table[DISPATCHER_STOPPED](volume, (BOOLEAN)TRUE);
}

static void remove_mount_point(struct volume *volume)
{
    const WCHAR *plain = volume->mount_point + (wcsncmp(volume->mount_point, L"\\\\.\\", 4) ? 0 : 4);
    if (is_drive(plain))
        DefineDosDeviceW(DDD_RAW_TARGET_PATH | DDD_REMOVE_DEFINITION, plain, device);
    else if (*plain)
        RemoveDirectoryW(plain);
}

EXPORT void FspFileSystemRemoveMountPoint(struct volume *volume)
{
    remove_mount_point(volume);
    trace("remove");
}

EXPORT void FspFileSystemDelete(struct volume *volume)
{
    remove_mount_point(volume);
    free(volume);
    trace("delete");
}
