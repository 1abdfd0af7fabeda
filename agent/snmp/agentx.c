// SPDX-License-Identifier: GPL-2.0
/* Joins the table engine to net-snmp's AgentX subagent. */
#include <stdlib.h>
#include <string.h>

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
#include <net-snmp/agent/net-snmp-agent-includes.h>
#include <net-snmp/agent/agent_callbacks.h>
#include <net-snmp/agent/agent_sysORTable.h>
#include <net-snmp/library/large_fd_set.h>

#include "agent/snmp/agent.h"
#include "agent/snmp/engine.h"
#include "agent/snmp/tap.h"

#define RECONNECT_SECONDS 1
#define NOTIFY_BACKLOG 4096
#define NOTIFY_BURST 10
#define NOTIFY_PAUSE_MS 10

static const u_char asn_types[] = {
	[MIB_TYPE_INTEGER] = ASN_INTEGER,
	[MIB_TYPE_GAUGE] = ASN_GAUGE,
	[MIB_TYPE_COUNTER32] = ASN_COUNTER,
	[MIB_TYPE_COUNTER64] = ASN_COUNTER64,
	[MIB_TYPE_TICKS] = ASN_TIMETICKS,
	[MIB_TYPE_OCTETS] = ASN_OCTET_STR,
	[MIB_TYPE_OID] = ASN_OBJECT_ID,
};

struct agent_options agent_options;

static bool connected;

/* net-snmp's descriptors. It reads them after the daemon's own were served. */
static struct {
	netsnmp_large_fd_set wanted, watched, readable;
	int end; /* past the last that is watched */
	bool any_readable;
} sockets;

static struct {
	netsnmp_transport plain; /* as it was before it was tapped */
	struct tap tap;
} master;

static struct {
	netsnmp_variable_list *list[NOTIFY_BACKLOG];
	size_t first, count, dropped;
} outbox;

static void import_oid(struct mib_oid *to, const oid *from, size_t len)
{
	for (to->len = 0; to->len < len && to->len < MIB_OID_MAX; to->len++)
		to->id[to->len] = from[to->len];
}

static size_t export_oid(oid *to, const struct mib_oid *from)
{
	for (uint32_t i = 0; i < from->len; i++)
		to[i] = from->id[i];
	return from->len;
}

static void import_value(struct mib_binding *binding,
			 const netsnmp_variable_list *var)
{
	struct mib_value *value = &binding->value;

	binding->type = MIB_TYPE_OTHER;
	for (size_t type = 1; type < sizeof(asn_types); type++)
		if (asn_types[type] == var->type)
			binding->type = type;

	switch (binding->type) {
	case MIB_TYPE_INTEGER:
		value->number = (int32_t)*var->val.integer;
		break;
	case MIB_TYPE_GAUGE:
	case MIB_TYPE_COUNTER32:
	case MIB_TYPE_TICKS:
		value->number = (uint32_t)*var->val.integer;
		break;
	case MIB_TYPE_OCTETS:
		/* One that is too long keeps its length, and is refused by it. */
		if (var->val_len)
			mib_value_set_octets(value, var->val.string,
					     var->val_len);
		value->len = var->val_len;
		break;
	case MIB_TYPE_OID:
		import_oid(&value->oid, var->val.objid,
			   var->val_len / sizeof(oid));
		break;
	default:
		binding->type = MIB_TYPE_OTHER;
	}
}

static void export_binding(netsnmp_variable_list *var,
			   const struct mib_binding *binding)
{
	const struct mib_value *value = &binding->value;
	u_char type = asn_types[binding->type];
	long number = (long)value->number;
	struct counter64 wide;
	oid ids[MIB_OID_MAX];

	snmp_set_var_objid(var, ids, export_oid(ids, &binding->name));
	switch (binding->type) {
	case MIB_TYPE_OCTETS:
		snmp_set_var_typed_value(var, type, value->octets, value->len);
		break;
	case MIB_TYPE_OID:
		snmp_set_var_typed_value(var, type, ids,
					 export_oid(ids, &value->oid) *
						 sizeof(oid));
		break;
	case MIB_TYPE_COUNTER64:
		wide.high = value->number >> 32;
		wide.low = (uint32_t)value->number;
		snmp_set_var_typed_value(var, type, &wide, sizeof(wide));
		break;
	default:
		snmp_set_var_typed_value(var, type, &number, sizeof(number));
	}
}

static void answer(const struct mib_module *module,
		   netsnmp_agent_request_info *info,
		   netsnmp_request_info *request)
{
	netsnmp_variable_list *var = request->requestvb;
	struct mib_binding binding;
	int error = MIB_NO_SUCH_OBJECT;

	import_oid(&binding.name, var->name, var->name_length);
	if (info->mode == MODE_GET || request->inclusive)
		error = mib_get(&binding);
	if (info->mode == MODE_GETNEXT && error >= MIB_NO_SUCH_OBJECT)
		error = mib_get_next(module, &binding);

	if (!error)
		export_binding(var, &binding);
	else if (error != MIB_END_OF_VIEW)
		netsnmp_set_request_error(info, request, error);
}

static int gather(netsnmp_request_info *request)
{
	for (; request; request = request->next) {
		netsnmp_variable_list *var = request->requestvb;
		struct mib_binding binding;
		int error;

		import_oid(&binding.name, var->name, var->name_length);
		import_value(&binding, var);
		error = mib_set_add(request->index, &binding);
		if (error)
			return error;
	}
	return MIB_OK;
}

static int enter_phase(int mode)
{
	switch (mode) {
	case MODE_SET_RESERVE1:
		mib_set_begin();
		return MIB_OK;
	case MODE_SET_RESERVE2:
		return mib_set_test();
	case MODE_SET_ACTION:
		return mib_set_commit();
	case MODE_SET_UNDO:
		return mib_set_undo();
	default:
		mib_set_end();
		return MIB_OK;
	}
}

/*
 * Each phase of a SET comes once for every module that the PDU touches. The
 * first call does the work for all, and each reports what concerns its own.
 */
static void handle_set(netsnmp_agent_request_info *info,
		       netsnmp_request_info *requests)
{
	static long transaction;
	static int mode = -1, error;

	if (info->mode != mode || info->asp->pdu->transid != transaction) {
		mode = info->mode;
		transaction = info->asp->pdu->transid;
		error = enter_phase(mode);
	}
	if (mode == MODE_SET_RESERVE1 && !error)
		error = gather(requests);
	for (; error && requests; requests = requests->next)
		if (requests->index == mib_set_error_index())
			netsnmp_set_request_error(info, requests, error);
}

static int handle(netsnmp_mib_handler *handler,
		  netsnmp_handler_registration *registration,
		  netsnmp_agent_request_info *info,
		  netsnmp_request_info *requests)
{
	if (info->mode != MODE_GET && info->mode != MODE_GETNEXT) {
		handle_set(info, requests);
		return SNMP_ERR_NOERROR;
	}
	for (; requests; requests = requests->next)
		if (!requests->processed)
			answer(registration->my_reg_void, info, requests);
	return SNMP_ERR_NOERROR;
}

/*
 * The master answers each notification, and net-snmp's writes block on both
 * sides. A burst sent without reading would therefore leave both waiting.
 */
static void send_some(struct loop_timer *timer)
{
	for (int i = 0; i < NOTIFY_BURST && outbox.count; i++, outbox.count--) {
		netsnmp_variable_list *vars = outbox.list[outbox.first];

		outbox.first = (outbox.first + 1) % NOTIFY_BACKLOG;
		if (connected)
			send_v2trap(vars);
		snmp_free_varbind(vars);
	}
	if (outbox.count) {
		loop_timer_start(timer, NOTIFY_PAUSE_MS);
	} else if (outbox.dropped) {
		log_warn("%zu notifications came too fast to be sent",
			 outbox.dropped);
		outbox.dropped = 0;
	}
}

static void enqueue(netsnmp_variable_list *vars)
{
	static struct loop_timer timer = { .fire = send_some };

	if (outbox.count == NOTIFY_BACKLOG) {
		outbox.dropped++;
		snmp_free_varbind(vars);
		return;
	}
	outbox.list[(outbox.first + outbox.count++) % NOTIFY_BACKLOG] = vars;
	if (!timer.due)
		loop_timer_start(&timer, 0);
}

void agent_notify_rows(const struct mib_notification *notification,
		       const void *const rows[])
{
	static const oid trap_oid[] = { 1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0 };
	netsnmp_variable_list *vars = NULL, *var;
	struct mib_binding binding;
	oid ids[MIB_OID_MAX];

	if (!connected ||
	    !mib_node_oid(mib_view_of(notification->table)->module,
			  notification->parent, &binding.name))
		return;
	mib_oid_append(&binding.name, &notification->id, 1);
	if (!snmp_varlist_add_variable(
		    &vars, trap_oid, OID_LENGTH(trap_oid), ASN_OBJECT_ID, ids,
		    export_oid(ids, &binding.name) * sizeof(oid)))
		return;

	for (size_t i = 0; notification->columns[i]; i++) {
		const struct mib_table *table = notification->tables[i] ?:
							notification->table;
		uint32_t id = notification->columns[i];

		mib_instance(table, id, rows[i], &binding.name);
		if (!mib_column_export(mib_column_find(table, id), rows[i],
				       &binding))
			continue;
		var = snmp_varlist_add_variable(&vars, NULL, 0, ASN_NULL, NULL,
						0);
		if (var)
			export_binding(var, &binding);
	}
	enqueue(vars);
}

void agent_notify_range(const struct mib_notification *notification,
			const void *first, const void *last)
{
	const void *rows[MIB_NOTIFIED_MAX] = { first };

	for (size_t i = 1; i < MIB_NOTIFIED_MAX; i++)
		rows[i] = last;
	agent_notify_rows(notification, rows);
}

void agent_notify(const struct mib_notification *notification, const void *row)
{
	agent_notify_range(notification, row, row);
}

/* net-snmp would repeat itself with every attempt to connect. */
static int on_log(int major, int minor, void *server_arg, void *client_arg)
{
	const struct snmp_log_message *message = server_arg;
	int len = (int)strcspn(message->msg, "\n");

	if (message->priority <= LOG_WARNING && len &&
	    !strstr(message->msg, "Failed to connect"))
		log_line(message->priority, "%.*s", len, message->msg);
	return 0;
}

static int tapped_recv(netsnmp_transport *transport, void *buf, int size,
		       void **opaque, int *opaque_len)
{
	int len = master.plain.f_recv(transport, buf, size, opaque, opaque_len);

	if (len > 0)
		tap_feed(&master.tap, LER_RECEIVED, buf, len);
	return len;
}

static int tapped_send(netsnmp_transport *transport, const void *buf, int size,
		       void **opaque, int *opaque_len)
{
	int len = master.plain.f_send(transport, buf, size, opaque, opaque_len);

	if (len > 0)
		tap_feed(&master.tap, LER_SENT, buf, len);
	return len;
}

/* net-snmp shows whole PDUs, with their lengths, to its transports alone. */
static void tap_session(netsnmp_session *session)
{
	netsnmp_transport *transport =
		snmp_sess_transport(snmp_sess_pointer(session));

	if (!transport || transport->f_recv == tapped_recv)
		return;
	master.plain = *transport;
	master.tap.stream = ler_stream_open(transport->sock, "AgentX",
					    "the master agent", "PDU");
	transport->f_recv = tapped_recv;
	transport->f_send = tapped_send;
}

int agent_master_fd(void)
{
	return connected ? master.plain.sock : -1;
}

static void note_readable(void *fd)
{
	NETSNMP_LARGE_FD_SET((intptr_t)fd, &sockets.readable);
	sockets.any_readable = true;
}

/* Watches the wanted descriptors below @end, and no others. */
static void watch_sockets(int end)
{
	if (end == sockets.end &&
	    !memcmp(sockets.wanted.lfs_setptr, sockets.watched.lfs_setptr,
		    NETSNMP_FD_SET_BYTES(end)))
		return;
	for (int fd = 0; fd < end || fd < sockets.end; fd++) {
		bool wanted = fd < end &&
			      NETSNMP_LARGE_FD_ISSET(fd, &sockets.wanted);
		bool watched = NETSNMP_LARGE_FD_ISSET(fd, &sockets.watched);

		if (wanted && !watched) {
			loop_watch(fd, note_readable, (void *)(intptr_t)fd);
			NETSNMP_LARGE_FD_SET(fd, &sockets.watched);
		} else if (watched && !wanted) {
			loop_unwatch(fd);
			NETSNMP_LARGE_FD_CLR(fd, &sockets.watched);
		}
	}
	sockets.end = end;
}

static int on_session(int major, int minor, void *server_arg, void *client_arg)
{
	connected = minor == SNMPD_CALLBACK_INDEX_START;
	/* The master's socket is about to close, and the next may get its number. */
	watch_sockets(0);
	ler_stream_close(master.tap.stream);
	master.tap = (struct tap){};
	if (connected) {
		mib_clock_sync(netsnmp_get_agent_uptime());
		tap_session(server_arg);
	}
	mib_set_end();
	mib_invalidate();
	if (connected)
		log_info("connected to the master agent");
	else
		log_warn("disconnected from the master agent");
	return 0;
}

static void configure(const struct agent *agent)
{
	/* A subagent needs no MIB text, configuration or state of net-snmp's. */
	setenv("MIBS", "", 1);
	netsnmp_set_mib_directory("");
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID,
			       NETSNMP_DS_LIB_DONT_READ_CONFIGS, 1);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID,
			       NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID,
			       NETSNMP_DS_LIB_ALARM_DONT_USE_SIG, 1);
	/* Its TLS code makes directories for certificates regardless. */
	setenv("SNMP_PERSISTENT_DIR", "/dev/null", 1);
	setenv("SNMPCONFPATH", "/dev/null", 1);

	snmp_register_callback(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_LOGGING,
			       on_log, NULL);
	snmp_enable_calllog();
	snmp_register_callback(SNMP_CALLBACK_APPLICATION,
			       SNMPD_CALLBACK_INDEX_START, on_session, NULL);
	snmp_register_callback(SNMP_CALLBACK_APPLICATION,
			       SNMPD_CALLBACK_INDEX_STOP, on_session, NULL);

	netsnmp_enable_subagent();
	if (agent_options.socket)
		netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID,
				      NETSNMP_DS_AGENT_X_SOCKET,
				      agent_options.socket);
	init_agent(agent->command.name);
	netsnmp_ds_set_int(NETSNMP_DS_APPLICATION_ID,
			   NETSNMP_DS_AGENT_AGENTX_PING_INTERVAL,
			   RECONNECT_SECONDS);
}

static bool serve(const struct mib_module *module)
{
	netsnmp_handler_registration *registration;
	oid ids[MIB_OID_MAX];
	struct mib_oid root;

	if (!mib_oid_parse(&root, module->oid) || !mib_register(module))
		return false;
	registration = netsnmp_create_handler_registration(
		module->name, handle, ids, export_oid(ids, &root),
		HANDLER_CAN_RWRITE);
	if (!registration)
		return false;
	registration->my_reg_void = (void *)module;
	return netsnmp_register_handler(registration) == MIB_REGISTERED_OK &&
	       !register_sysORTable(ids, root.len, module->title);
}

static void announce_capabilities(const struct agent *agent)
{
	char descr[128];
	oid ids[MIB_OID_MAX];
	struct mib_oid name;

	mib_oid_parse(&name, MIB_AGENTS_OID);
	mib_oid_append(&name, (uint32_t[]){ agent->caps_id, 1 }, 2);
	snprintf(descr, sizeof(descr), "The capabilities of %s " LER_VERSION,
		 agent->command.name);
	register_sysORTable(ids, export_oid(ids, &name), descr);
}

static bool run_once(void)
{
	struct timeval timeout = { .tv_sec = RECONNECT_SECONDS };
	int end = 0, block = 0;

	NETSNMP_LARGE_FD_ZERO(&sockets.wanted);
	NETSNMP_LARGE_FD_ZERO(&sockets.readable);
	sockets.any_readable = false;
	snmp_select_info2(&end, &sockets.wanted, &timeout, &block);
	watch_sockets(end);
	if (!daemon_wait(ler_now() + timeout.tv_sec * LER_NS_PER_SECOND +
			 timeout.tv_usec * LER_NS_PER_US))
		return false;

	if (sockets.any_readable)
		snmp_read2(&sockets.readable);
	else
		snmp_timeout();
	run_alarms();
	netsnmp_check_outstanding_agent_requests();
	return true;
}

static void run(const struct agent *agent)
{
	netsnmp_large_fd_set_init(&sockets.wanted, FD_SETSIZE);
	netsnmp_large_fd_set_init(&sockets.watched, FD_SETSIZE);
	netsnmp_large_fd_set_init(&sockets.readable, FD_SETSIZE);
	NETSNMP_LARGE_FD_ZERO(&sockets.watched);
	/* Before connecting, which waits for a master that hangs. */
	daemon_ready();
	init_snmp(agent->command.name);
	if (!connected)
		log_info("waiting for the master agent at %s",
			 agent_options.socket ?: NETSNMP_AGENTX_SOCKET);
	while (run_once())
		continue;
	watch_sockets(0);
	snmp_shutdown(agent->command.name);
}

void agent_parse_options(const struct agent *agent, int argc, char **argv)
{
	daemon_parse_options(&agent->command, argc, argv);
	if (agent_options.mibs)
		exit(agent_write_mibs(agent, agent_options.mibs));
}

int agent_run(const struct agent *agent)
{
	const struct mib_module *const *module = agent->modules;
	int status = EXIT_FAILURE;

	daemon_start(agent->reload);
	configure(agent);
	for (size_t i = 0; agent->modules[i]; i++)
		if (!serve(agent->modules[i]))
			goto unregister;
	announce_capabilities(agent);
	for (; *module; module++)
		if ((*module)->start && (*module)->start())
			goto stop;

	run(agent);
	status = EXIT_SUCCESS;
stop:
	while (module-- > agent->modules)
		if ((*module)->stop)
			(*module)->stop();
unregister:
	mib_unregister_all();
	return status;
}
