// SPDX-License-Identifier: GPL-2.0
/* Where the fast path meets BPF: the function that it offers, and what it hears back. */
#include "kmod/xdp/fastpath.h"

#ifdef LER_XDP

#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <trace/events/xdp.h>

#include "kmod/xdp/obstacle.h"

int ler_xdp_steer(struct xdp_md *ctx);

__bpf_kfunc_start_defs();

/**
 * ler_xdp_steer() - classify, police, count, meter and label a frame
 * @ctx: the frame, whose start and end may move
 *
 * Context: An XDP program, as a device receives.
 * Return: the index of the device to redirect to, or -XDP_PASS or -XDP_DROP.
 */
__bpf_kfunc int ler_xdp_steer(struct xdp_md *ctx)
{
	return ler_xdp_take((struct xdp_buff *)ctx);
}

__bpf_kfunc_end_defs();

BTF_KFUNCS_START(kfunc_ids)
BTF_ID_FLAGS(func, ler_xdp_steer)
BTF_KFUNCS_END(kfunc_ids)

/* The programs of maps run later, where the frame has no ingress. */
static int filter(const struct bpf_prog *prog, u32 id)
{
	if (!btf_id_set8_contains(&kfunc_ids, id))
		return 0;
	return prog->type == BPF_PROG_TYPE_XDP &&
			       prog->expected_attach_type == BPF_XDP ?
		       0 :
		       -EACCES;
}

static const struct btf_kfunc_id_set kfunc_set = {
	.owner = THIS_MODULE,
	.set = &kfunc_ids,
	.filter = filter,
};

/* A redirect fails after the program has returned, and only tracepoints tell. */
static void count_errors(const struct net_device *ingress, int frames)
{
	struct ler_fastpath *row;

	rcu_read_lock();
	row = ler_fastpath_of(ler_net_rcu(dev_net(ingress)), ingress);
	if (row)
		this_cpu_add(row->counts->of[LER_FASTPATH_ERRORS], frames);
	rcu_read_unlock();
}

static void on_redirect_error(void *data, const struct net_device *dev,
			      const struct bpf_prog *prog, const void *target,
			      int err, enum bpf_map_type map_type, u32 map_id,
			      u32 index)
{
	count_errors(dev, 1);
}

static void on_transmit(void *data, const struct net_device *from,
			const struct net_device *to, int sent, int drops,
			int err)
{
	if (unlikely(drops > 0) && from)
		count_errors(from, drops);
}

static struct listener {
	const char *name;
	void *probe;
	struct tracepoint *tracepoint; /* once it is registered */
} listeners[] = {
	{ "xdp_redirect_err", on_redirect_error },
	{ "xdp_devmap_xmit", on_transmit },
};

static DEFINE_MUTEX(listeners_lock);

/* They are not exported, and so are found by name. */
static void listen(struct tracepoint *tracepoint, void *result)
{
	check_trace_callback_type_xdp_redirect_err(on_redirect_error);
	check_trace_callback_type_xdp_devmap_xmit(on_transmit);

	for (int i = 0; i < ARRAY_SIZE(listeners); i++) {
		struct listener *listener = &listeners[i];
		int err;

		if (listener->tracepoint ||
		    strcmp(tracepoint->name, listener->name))
			continue;
		err = tracepoint_probe_register(tracepoint, listener->probe,
						NULL);
		if (err)
			*(int *)result = err;
		else
			listener->tracepoint = tracepoint;
	}
}

int ler_xdp_prepare(struct net *net)
{
	int err = 0;

	ler_find_apparmor(net);
	mutex_lock(&listeners_lock);
	if (IS_ENABLED(CONFIG_TRACEPOINTS) &&
	    !(listeners[0].tracepoint && listeners[1].tracepoint))
		for_each_kernel_tracepoint(listen, &err);
	mutex_unlock(&listeners_lock);
	return err;
}

int ler_xdp_init(void)
{
	int err = ler_xdp_frames_init();

	if (err) {
		ler_xdp_frames_exit();
		return err;
	}
	/* Without pahole there is no BTF. A router must not fail to start for that. */
	if (THIS_MODULE->btf_data_size &&
	    register_btf_kfunc_id_set(BPF_PROG_TYPE_XDP, &kfunc_set))
		pr_warn("no fast path: the kernel refuses the module's BTF\n");
	return 0;
}

/* A program holds the module, so none is left. */
void ler_xdp_exit(void)
{
	for (int i = 0;
	     IS_ENABLED(CONFIG_TRACEPOINTS) && i < ARRAY_SIZE(listeners); i++)
		if (listeners[i].tracepoint)
			tracepoint_probe_unregister(listeners[i].tracepoint,
						    listeners[i].probe, NULL);
	tracepoint_synchronize_unregister();
	ler_xdp_frames_exit();
}

#endif
