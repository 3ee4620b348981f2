// libgbinder's side of the hwbinder figures; HwPeer.java is its twin. With no scenario it serves.
#include <gbinder.h>

#include "measure.h"

#define INTERFACE "jbinder.bench@1.0::IBench"
enum { NUMBER = 1, STRING };

static GBinderClient *client;
static guint method;

static GBinderLocalReply *serve(GBinderLocalObject *self, GBinderRemoteRequest *request, guint code, guint flags,
                                int *status, void *unused) {
  GBinderReader in;
  gint32 value = 0;
  if (strcmp(gbinder_remote_request_interface(request), INTERFACE)) abort();
  gbinder_remote_request_init_reader(request, &in);
  if (code == STRING) value = strlen(gbinder_reader_read_hidl_string_c(&in));
  else gbinder_reader_read_int32(&in, &value);
  *status = GBINDER_STATUS_OK;
  return gbinder_local_reply_append_int32(gbinder_local_reply_append_int32(gbinder_local_object_new_reply(self), 0),
                                          value + 1);
}

static void run(int calls) {
  while (calls--) {
    GBinderLocalRequest *request = gbinder_client_new_request(client);
    GBinderReader in;
    gint32 status, value;
    if (method == STRING) gbinder_local_request_append_hidl_string(request, "sixteen letters.");
    else gbinder_local_request_append_int32(request, 16);
    GBinderRemoteReply *reply = gbinder_client_transact_sync_reply(client, method, request, &status);
    gbinder_remote_reply_init_reader(reply, &in);
    if (!gbinder_reader_read_int32(&in, &status) || status || !gbinder_reader_read_int32(&in, &value) || value != 17) abort();
    gbinder_remote_reply_unref(reply);
    gbinder_local_request_unref(request);
  }
}

int main(int argc, char **argv) {
  GBinderServiceManager *manager = gbinder_servicemanager_new2("/dev/binder", "hidl", "hidl");
  if (argc == 1) {
    GBinderLocalObject *self = gbinder_servicemanager_new_local_object(manager, INTERFACE, serve, NULL);
    if (gbinder_servicemanager_add_service_sync(manager, "default", self)) abort();
    puts("ready");
    fflush(stdout);
    g_main_loop_run(g_main_loop_new(NULL, FALSE));
  }
  client = gbinder_client_new(gbinder_servicemanager_get_service_sync(manager, INTERFACE "/default", NULL), INTERFACE);
  for (int i = 1; i < argc; i++) {
    method = is_kind(argv[i], "string") ? STRING : NUMBER;
    measure(argv[i], run, 1000);
  }
}
