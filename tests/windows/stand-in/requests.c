/* Turns each request of the test into the calls that WinFsp would make. Support/Driver.cs is the other end. */
#include <winsock2.h>
#include "abi.h"
#include <stdlib.h>

/* A request's kind is a slot of the callback table, or one of these. */
enum { GET_PARAMETERS = 100, OPEN_FROM_KERNEL, CONSOLE_EVENT, HANG };
enum { MOST_DATA = 1 << 20, LONGEST_PATH = 8100 };

struct request {
    uint64_t context[2], offset;
    /* The amount is a length, an access mask or an event's number. */
    uint32_t kind, amount, name_bytes, unused;
    WCHAR name[LONGEST_PATH + 1];
};

struct reply {
    uint64_t context[2];
    LONG status;
    uint32_t length;
    uint8_t data[MOST_DATA];
};

static __thread uint8_t open_request[OPEN_REQUEST_SIZE];
static __thread void *operation_context[2];

EXPORT void **FspFileSystemGetOperationContext(void)
{
    operation_context[0] = open_request;
    return operation_context;
}

/* Begins with too small a buffer, as WinFsp may, and lets Windows judge the descriptor. */
static LONG check_access(struct volume *volume, WCHAR *path, uint32_t *access)
{
    uint64_t descriptor[128];
    size_t size = 8;
    uint32_t attributes;
    LONG status = volume->table[GET_SECURITY_BY_NAME](volume, path, &attributes, descriptor, &size);
    if (status == STATUS_BUFFER_OVERFLOW && size <= sizeof descriptor)
        status = volume->table[GET_SECURITY_BY_NAME](volume, path, NULL, descriptor, &size);
    if (status)
        return status;

    HANDLE own, token;
    OpenProcessToken(GetCurrentProcess(), TOKEN_DUPLICATE, &own);
    DuplicateToken(own, SecurityIdentification, &token);
    GENERIC_MAPPING mapping = { FILE_GENERIC_READ, FILE_GENERIC_WRITE, FILE_GENERIC_EXECUTE, FILE_ALL_ACCESS };
    PRIVILEGE_SET privileges[8];
    DWORD privileges_size = sizeof privileges, granted;
    BOOL allowed, valid = AccessCheck(descriptor, token, *access, &mapping, privileges, &privileges_size, &granted, &allowed);
    CloseHandle(token);
    CloseHandle(own);
    *access = granted;
    return !valid ? STATUS_INVALID_SECURITY_DESCR : allowed ? STATUS_SUCCESS : STATUS_ACCESS_DENIED;
}

static LONG open_file(struct volume *volume, struct request *request, struct reply *reply)
{
    if (!volume->table[CREATE] || !volume->table[OVERWRITE])
        return STATUS_INVALID_DEVICE_REQUEST;
    memcpy(open_request + DESIRED_ACCESS_OFFSET, &request->amount, sizeof request->amount);
    if (request->kind == OPEN_FROM_KERNEL && request->amount & MAXIMUM_ALLOWED)
        request->amount = FILE_ALL_ACCESS;
    LONG status = request->kind == OPEN ? check_access(volume, request->name, &request->amount) : STATUS_SUCCESS;
    if (status)
        return status;
    struct open_info info = { .true_path = (WCHAR *)(reply->data + FILE_INFO_SIZE), .true_path_bytes = 2 * LONGEST_PATH };
    status = volume->table[OPEN](volume, request->name, 0, request->amount, reply->context, &info);
    memcpy(reply->data, info.file_info, FILE_INFO_SIZE);
    /* WinFsp ignores a longer one. */
    reply->length = FILE_INFO_SIZE + (info.true_path_bytes <= 2048 ? info.true_path_bytes : 0);
    return status;
}

static LONG answer(struct volume *volume, struct request *request, struct reply *reply)
{
    BOOL has_full_context = *(uint32_t *)(volume->parameters + FLAGS_OFFSET) & FULL_CONTEXT_FLAG;
    void *file = has_full_context ? request->context : (void *)request->context[0];
    callback call = request->kind <= DISPATCHER_STOPPED ? volume->table[request->kind] : NULL;
    if (request->kind <= DISPATCHER_STOPPED && !call)
        return STATUS_INVALID_DEVICE_REQUEST;

    LONG status;
    uint8_t info[FILE_INFO_SIZE];
    size_t size = MOST_DATA;
    switch (request->kind) {
    case GET_PARAMETERS:
        memcpy(reply->data, volume->parameters, reply->length = PARAMETERS_SIZE);
        return STATUS_SUCCESS;
    case GET_VOLUME_INFO:
        reply->length = VOLUME_INFO_SIZE;
        return call(volume, reply->data);
    case OPEN:
    case OPEN_FROM_KERNEL:
        return open_file(volume, request, reply);
    case CREATE:
        return call(volume, request->name, 0, request->amount, 0, NULL, 0ULL, reply->context, info);
    case OVERWRITE:
        return call(volume, file, 0, (BOOLEAN)FALSE, 0ULL, info);
    case WRITE:
        return call(volume, file, reply->data, request->offset, request->amount, (BOOLEAN)FALSE, (BOOLEAN)FALSE, &reply->length, info);
    case READ:
        return call(volume, file, reply->data, request->offset, request->amount, &reply->length);
    case READ_DIRECTORY:
        return call(volume, file, NULL, request->name_bytes ? request->name : NULL, reply->data, request->amount, &reply->length);
    case GET_DIR_INFO_BY_NAME:
        status = call(volume, file, request->name, reply->data);
        reply->length = status ? 0 : *(uint16_t *)reply->data;
        return status;
    case FLUSH:
    case GET_FILE_INFO:
        reply->length = FILE_INFO_SIZE;
        return call(volume, file, reply->data);
    case GET_SECURITY:
        status = call(volume, file, reply->data, &size);
        reply->length = size;
        return status;
    case CLOSE:
        call(volume, file);
        return STATUS_SUCCESS;
    case DISPATCHER_STOPPED:
        call(volume, (BOOLEAN)FALSE);
        return STATUS_SUCCESS;
    case CONSOLE_EVENT:
        /* How a console delivers Ctrl+C and its own closing: on a new thread of the process. */
        CloseHandle(CreateThread(NULL, 0, (void *)GetProcAddress(GetModuleHandleW(L"kernelbase"), "CtrlRoutine"),
            (void *)(UINT_PTR)request->amount, 0, NULL));
        return STATUS_SUCCESS;
    case HANG:
        return STATUS_SUCCESS;
    default:
        abort();
    }
}

static BOOL receive(SOCKET socket, void *buffer, int length)
{
    for (int done = 0, count; done < length; done += count)
        if ((count = recv(socket, (char *)buffer + done, length - done, 0)) <= 0)
            return FALSE;
    return TRUE;
}

void serve(struct volume *volume, UINT_PTR socket)
{
    struct request request;
    struct reply *reply = malloc(sizeof *reply);
    while (receive(socket, &request, offsetof(struct request, name)) && request.name_bytes <= 2 * LONGEST_PATH
        && receive(socket, request.name, request.name_bytes)) {
        request.name[request.name_bytes / 2] = 0;
        memset(reply, 0, offsetof(struct reply, data));
        /* So that a byte which the file system should have written and did not is noticed. */
        memset(reply->data, 0xAA, 4096);
        reply->status = answer(volume, &request, reply);
        if (reply->status)
            reply->length = 0;
        send(socket, (char *)reply, offsetof(struct reply, data) + reply->length, 0);
        /* As in a read of a drive that no longer answers. */
        if (request.kind == HANG)
            Sleep(INFINITE);
    }
    free(reply);
}
