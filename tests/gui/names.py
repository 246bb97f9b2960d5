"""Reads the accessible names of a whole window at once.

pyatspi waits for each answer before it asks again, which takes ten times as long.
"""
import functools

from gi.repository import Gio, GLib

ACCESSIBLE = "org.a11y.atspi.Accessible"
TIMEOUT_MS = 20000


@functools.cache
def accessibility_bus():
    session = Gio.bus_get_sync(Gio.BusType.SESSION)
    address, = session.call_sync("org.a11y.Bus", "/org/a11y/bus", "org.a11y.Bus", "GetAddress",
                                 None, None, 0, TIMEOUT_MS, None)
    flags = Gio.DBusConnectionFlags
    return Gio.DBusConnection.new_for_address_sync(
        address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION, None, None)


def names_under(node):
    """Maps the route to each node, a tuple of children's positions, to its name.

    A widget that goes away meanwhile raises GLib.Error, as the routes no longer hold.
    """
    bus, owner = accessibility_bus(), node.app.bus_name
    names, waiting, errors = {}, set(), []

    def ask(path, interface, method, arguments, then):
        def answered(_, result):
            waiting.remove(answered)
            try:
                then(bus.call_finish(result)[0])
            except GLib.Error as error:
                errors.append(error)
        waiting.add(answered)
        bus.call(owner, path, interface, method, arguments, None, 0, TIMEOUT_MS, None, answered)

    def read(path, name, then):
        ask(path, "org.freedesktop.DBus.Properties", "Get",
            GLib.Variant("(ss)", (ACCESSIBLE, name)), then)

    def visit(path, route):
        # GetChildren would take one call, but in GTK 4.8 it skips the pages of a stack.
        def visit_children(count):
            for i in range(count):
                ask(path, ACCESSIBLE, "GetChildAtIndex", GLib.Variant("(i)", (i,)),
                    lambda child, i=i: visit(child[1], route + (i,)))
        read(path, "Name", functools.partial(names.__setitem__, route))
        read(path, "ChildCount", visit_children)

    visit(node.path, ())
    while waiting:
        GLib.MainContext.default().iteration(True)
    if errors:
        raise errors[0]
    return names
