/* libgbinder as the other end of GbinderTest: "peer serve DEVICE" or "peer call DEVICE".
   Each method takes one kind of sample. The service answers with its description of what came, and its own sample. */
#define _GNU_SOURCE
#include <gbinder.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define INTERFACE "jbinder.test@1.0::ISamples"

enum { SCALARS = 1, STRINGS, VECTORS, ROWS, HANDLE, MEMORY, BINDER, ONE_WAY };

typedef struct {
  gint8 tag;
  gint64 id;
  GBinderHidlString name;
  GBinderHidlVec values, notes;
} Row;

typedef struct {
  GBinderHidlVec rows;
} Table;

static const GBinderWriterField row_fields[] = {
    GBINDER_WRITER_FIELD_HIDL_STRING(Row, name), GBINDER_WRITER_FIELD_HIDL_VEC_INT32(Row, values),
    GBINDER_WRITER_FIELD_HIDL_VEC_STRING(Row, notes), GBINDER_WRITER_FIELD_END()};
static const GBinderWriterType row_type = {GBINDER_WRITER_STRUCT_NAME_AND_SIZE(Row), row_fields};
static const GBinderWriterField table_fields[] = {GBINDER_WRITER_FIELD_HIDL_VEC(Table, rows, &row_type),
                                                  GBINDER_WRITER_FIELD_END()};
static const GBinderWriterType table_type = {GBINDER_WRITER_STRUCT_NAME_AND_SIZE(Table), table_fields};

#define STRING(text) {.data.str = text, .len = sizeof text - 1}
#define VECTOR(array) {.data.ptr = array, .count = G_N_ELEMENTS(array)}
#define CHECK(condition) ((condition) ? (void)0 : (printf("line %d failed: %s\n", __LINE__, #condition), exit(1)))

static const gint32 numbers[] = {1, -2, 3};
static const GBinderHidlString notes[] = {STRING("x"), STRING("yz")};
static const Row rows[] = {{-1, 1LL << 40, STRING("first"), VECTOR(numbers), {{0}}},
                           {2, -5, STRING(""), {{0}}, VECTOR(notes)}};
static const Table table = {VECTOR(rows)};

static struct {
  GBinderFds header;
  int fds[2], ints[2];
} handle = {{GBINDER_HIDL_FDS_VERSION, 2, 2}, {0}, {7, -8}};
static GBinderHidlMemory memory = {.data.fds = &handle.header, .size = 4096, .name = STRING("ashmem")};
static GBinderLocalObject *self;

static int file_with(const char *text) {
  int fd = memfd_create("sample", 0);
  CHECK(write(fd, text, strlen(text)) > 0);
  return fd;
}

static void write_sample(int kind, GBinderWriter *out) {
  static const char *words[] = {"a", "", "ccc"};
  GBinderParent slot;
  switch (kind) {
  case SCALARS:
    gbinder_writer_append_bool(out, TRUE);
    gbinder_writer_append_int8(out, -2);
    gbinder_writer_append_int16(out, -3);
    gbinder_writer_append_int32(out, -4);
    gbinder_writer_append_int64(out, -(1LL << 40));
    gbinder_writer_append_float(out, 1.5f);
    gbinder_writer_append_double(out, -2.25);
    break;
  case STRINGS:
  case ONE_WAY:
    gbinder_writer_append_hidl_string(out, "h\303\251llo \360\237\230\200");
    gbinder_writer_append_hidl_string(out, "");
    gbinder_writer_append_hidl_string_vec(out, words, 0);
    gbinder_writer_append_hidl_string_vec(out, words, 3);
    break;
  case VECTORS:
    gbinder_writer_append_hidl_vec(out, numbers, 0, sizeof *numbers);
    gbinder_writer_append_hidl_vec(out, numbers, 3, sizeof *numbers);
    gbinder_writer_append_int32(out, 99);
    break;
  case ROWS:
    gbinder_writer_append_struct(out, &table, &table_type, NULL);
    break;
  case HANDLE:
    gbinder_writer_append_fds(out, NULL, NULL);
    gbinder_writer_append_fds(out, &handle.header, NULL);
    break;
  case MEMORY:
    slot.index = gbinder_writer_append_buffer_object(out, &memory, sizeof memory);
    slot.offset = GBINDER_HIDL_MEMORY_PTR_OFFSET;
    gbinder_writer_append_fds(out, &handle.header, &slot);
    slot.offset = GBINDER_HIDL_MEMORY_NAME_OFFSET;
    gbinder_writer_append_buffer_object_with_parent(out, memory.name.data.str, memory.name.len + 1, &slot);
    break;
  case BINDER:
    gbinder_writer_append_local_object(out, self);
    gbinder_writer_append_hidl_string(out, "after");
    break;
  }
}

static void describe_numbers(GString *text, const gint32 *values, gsize count) {
  g_string_append(text, "[");
  for (gsize i = 0; i < count; i++) g_string_append_printf(text, i ? ", %d" : "%d", values[i]);
  g_string_append(text, "]");
}

static void describe_strings(GString *text, GBinderReader *in) {
  char **strings = gbinder_reader_read_hidl_string_vec(in);
  CHECK(strings);
  g_string_append_printf(text, "[%s]", g_strjoinv(", ", strings));
}

static void describe_handle(GString *text, const GBinderFds *fds) {
  CHECK(fds->version == GBINDER_HIDL_FDS_VERSION);
  for (guint i = 0; i < fds->num_fds; i++) {
    char content[16] = "";
    CHECK(pread(gbinder_fds_get_fd(fds, i), content, sizeof content - 1, 0) > 0);
    g_string_append_printf(text, "%s ", content);
  }
  describe_numbers(text, (const gint32 *)(fds + 1) + fds->num_fds, fds->num_ints);
}

static void describe_scalars(GString *text, GBinderReader *in) {
  gboolean flag;
  guint32 byte, half; /* Whole words, to see that the sign is not extended. */
  gint32 word;
  gint64 wide;
  float single;
  double twice;
  CHECK(gbinder_reader_read_bool(in, &flag) && gbinder_reader_read_uint32(in, &byte) && byte <= 0xff);
  CHECK(gbinder_reader_read_uint32(in, &half) && half <= 0xffff && gbinder_reader_read_int32(in, &word));
  CHECK(gbinder_reader_read_int64(in, &wide) && gbinder_reader_read_float(in, &single));
  CHECK(gbinder_reader_read_double(in, &twice) && gbinder_reader_at_end(in));
  g_string_append_printf(text, "%s %d %d %d %lld %g %g", flag ? "true" : "false", (gint8)byte, (gint16)half, word,
                         (long long)wide, single, twice);
}

/* It follows the addresses that the driver has put into the buffers, as C++ HALs do. */
static void describe_rows(GString *text, GBinderReader *in) {
  gsize count;
  const Row *row = gbinder_reader_read_hidl_type_vec(in, Row, &count);
  CHECK(row);
  for (; count--; row++) {
    CHECK(strlen(row->name.data.str) == row->name.len);
    g_string_append_printf(text, "{%d %lld '%s' ", row->tag, (long long)row->id, row->name.data.str);
    describe_numbers(text, row->values.data.ptr, row->values.count);
    const GBinderHidlString *note = row->notes.data.ptr;
    for (guint i = 0; i < row->notes.count; i++) g_string_append_printf(text, " %s", note[i].data.str);
    g_string_append(text, "}");
  }
}

static GBinderRemoteReply *call(GBinderClient *client, guint code, GBinderLocalRequest *request, GBinderReader *in) {
  int status;
  GBinderRemoteReply *reply = gbinder_client_transact_sync_reply(client, code, request, &status);
  CHECK(reply && status == 0);
  gbinder_remote_reply_init_reader(reply, in);
  CHECK(gbinder_reader_read_int32(in, &status) && status == 0);
  return reply;
}

static void describe_binder(GString *text, GBinderReader *in) {
  GBinderRemoteObject *object = gbinder_reader_read_object(in);
  CHECK(object);
  GBinderClient *base = gbinder_client_new(object, "android.hidl.base@1.0::IBase");
  GBinderReader answer;
  GBinderRemoteReply *reply = call(base, GBINDER_FOURCC(0x0f, 'D', 'S', 'C'), NULL, &answer);
  g_string_append_printf(text, "%s ", gbinder_reader_read_hidl_string_c(&answer));
  g_string_append(text, gbinder_reader_read_hidl_string_c(in));
  gbinder_remote_reply_unref(reply);
  gbinder_client_unref(base);
  gbinder_remote_object_unref(object);
}

static char *describe(int kind, GBinderReader *in) {
  GString *text = g_string_new("");
  gsize count;
  gint64 size;
  gint32 last;
  if (kind == SCALARS) describe_scalars(text, in);
  if (kind == ROWS) describe_rows(text, in);
  if (kind == BINDER) describe_binder(text, in);
  if (kind == STRINGS || kind == ONE_WAY) {
    for (int i = 0; i < 2; i++) g_string_append_printf(text, "'%s' ", gbinder_reader_read_hidl_string_c(in));
    for (int i = 0; i < 2; i++) describe_strings(text, in);
  }
  if (kind == VECTORS) {
    for (int i = 0; i < 2; i++) {
      const gint32 *values = gbinder_reader_read_hidl_type_vec(in, gint32, &count);
      CHECK(values);
      describe_numbers(text, values, count);
    }
    CHECK(gbinder_reader_read_int32(in, &last));
    g_string_append_printf(text, " %d", last);
  }
  if (kind == HANDLE) {
    CHECK(gbinder_reader_read_int64(in, &size) && size == 0 && gbinder_reader_read_int64(in, &size));
    const GBinderFds *fds = gbinder_reader_read_hidl_struct1(in, size);
    CHECK(fds);
    g_string_append(text, "null ");
    describe_handle(text, fds);
  }
  if (kind == MEMORY) {
    const GBinderHidlMemory *got = gbinder_reader_read_hidl_struct(in, GBinderHidlMemory);
    CHECK(got);
    g_string_append_printf(text, "%s %lld ", got->name.data.str, (long long)got->size);
    describe_handle(text, got->data.fds);
  }
  return g_string_free(text, FALSE);
}

static GBinderLocalReply *serve(GBinderLocalObject *object, GBinderRemoteRequest *request, guint code, guint flags,
                                int *status, void *unused) {
  GBinderReader in;
  GBinderWriter out;
  *status = GBINDER_STATUS_FAILED;
  if (code > ONE_WAY || g_strcmp0(gbinder_remote_request_interface(request), INTERFACE)) return NULL;
  *status = GBINDER_STATUS_OK;
  gbinder_remote_request_init_reader(request, &in);
  char *text = describe(code, &in);
  if (flags & GBINDER_TX_FLAG_ONEWAY) {
    printf("one-way: %s\n", text);
    return NULL;
  }
  GBinderLocalReply *reply = gbinder_local_object_new_reply(object);
  gbinder_local_reply_init_writer(reply, &out);
  gbinder_writer_append_int32(&out, 0);
  gbinder_writer_append_hidl_string(&out, text);
  write_sample(code, &out);
  return reply;
}

static void died(GBinderRemoteObject *object, void *unused) {
  puts("died");
  exit(0);
}

static void registered(GBinderServiceManager *manager, const char *name, void *unused) {
  printf("registered %s\n", name);
  GBinderRemoteObject *service = gbinder_servicemanager_get_service_sync(manager, name, NULL);
  CHECK(service);
  GBinderClient *client = gbinder_client_new(service, INTERFACE);
  for (int kind = SCALARS; kind <= ONE_WAY; kind++) {
    GBinderLocalRequest *request = gbinder_client_new_request(client);
    GBinderWriter out;
    GBinderReader in;
    gbinder_local_request_init_writer(request, &out);
    write_sample(kind, &out);
    if (kind == ONE_WAY) {
      CHECK(gbinder_client_transact_sync_oneway(client, kind, request) == 0);
      continue;
    }
    GBinderRemoteReply *reply = call(client, kind, request, &in);
    printf("sent %d: %s\n", kind, gbinder_reader_read_hidl_string_c(&in));
    printf("got %d: %s\n", kind, describe(kind, &in));
    gbinder_remote_reply_unref(reply);
  }
  printf("listed %s\n", g_strjoinv(" ", gbinder_servicemanager_list_sync(manager)));
  gbinder_remote_object_add_death_handler(service, died, NULL);
  puts("done");
}

int main(int argc, char **argv) {
  setlinebuf(stdout);
  CHECK(argc == 3);
  handle.fds[0] = file_with("one");
  handle.fds[1] = file_with("two");
  GBinderServiceManager *manager = gbinder_servicemanager_new2(argv[2], "hidl", "hidl");
  CHECK(manager && gbinder_servicemanager_is_present(manager));
  self = gbinder_servicemanager_new_local_object(manager, INTERFACE, serve, NULL);
  if (strcmp(argv[1], "serve") == 0) CHECK(gbinder_servicemanager_add_service_sync(manager, "theirs", self) == 0);
  else CHECK(gbinder_servicemanager_add_registration_handler(manager, INTERFACE "/ours", registered, NULL));
  puts("ready");
  g_main_loop_run(g_main_loop_new(NULL, FALSE));
}
