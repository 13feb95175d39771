"""Turns rustdoc's JSON into Rust that compiles only while each public item keeps its type.

The compiler is then the judge, so an item may move or grow more general behind its old path.
"""

from collections.abc import Iterator
from typing import Any

Json = Any

# Unstable traits, and those that a type has or loses by the accidents of its private fields.
UNPROMISED = {
    "Freeze",
    "RefUnwindSafe",
    "StructuralPartialEq",
    "UnsafeUnpin",
    "UnwindSafe",
}


def variant(value: Json) -> tuple[str, Json]:
    """The tag and the content of one of rustdoc's enums."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def exports(crate: Json, module: Json, prefix: str) -> Iterator[tuple[str, int]]:
    """Each public path below a module, with the id of its item."""
    for child in module["inner"]["module"]["items"]:
        item = crate["index"][str(child)]
        kind, inner = variant(item["inner"])
        name, target = (inner["name"], inner["id"]) if kind == "use" else (item["name"], child)
        if kind == "use" and inner["is_glob"]:
            raise ValueError(f"{prefix} exports a glob")
        yield f"{prefix}::{name}", target
        if kind == "module":
            yield from exports(crate, item, f"{prefix}::{name}")


class Surface:
    def __init__(self, crates: list[Json]) -> None:
        self.exported = []
        self.public: dict[tuple[str, ...], str] = {}
        for crate in crates:
            root = crate["index"][str(crate["root"])]
            for path, target in exports(crate, root, root["name"]):
                self.exported.append((crate, path, target))
                self.public.setdefault(tuple(crate["paths"][str(target)]["path"]), path)
        self.crate: Json = None
        # What `Self` and a lifetime that is left out stand for, in the item at hand.
        self.own_type = ""
        self.elided = "'_"

    def source(self) -> str:
        lines = []
        for crate, path, target in self.exported:
            self.crate = crate
            lines.append(f"use {path} as _;")
            if item := self.crate["index"].get(str(target)):
                lines += [f"const _: () = {{ {code} }};" for code in self.uses(path, item)]
        return "\n".join(lines) + "\n"

    def item(self, number: int) -> Json:
        return self.crate["index"][str(number)]

    def uses(self, path: str, item: Json) -> Iterator[str]:
        kind, inner = variant(item["inner"])
        if kind == "function":
            yield self.call(path, inner, [])
        elif kind == "constant":
            yield f"let _: {self.type(inner['type'])} = {path};"
        elif kind in ("struct", "enum"):
            yield self.destructuring(path, item)
            for number in inner["impls"]:
                yield from self.implementation(self.item(number)["inner"]["impl"])

    def destructuring(self, path: str, item: Json) -> str:
        """A match on a struct or an enum, which is exhaustive if a user's can be."""
        kind, inner = variant(item["inner"])
        names = ", ".join(parameter["name"] for parameter in inner["generics"]["params"])
        self.own_type = f"{path}<{names}>"
        if kind == "struct":
            arms = [self.arm(path, item)]
        else:
            variants = map(self.item, inner["variants"])
            arms = [self.arm(f"{path}::{one['name']}", one) for one in variants]
        if "non_exhaustive" in item["attrs"]:
            arms.append("_ => {}")
        parameters, bounds = self.generics([inner["generics"]])
        head = f"fn f<{', '.join(parameters)}>(x: &{self.own_type}) where {bounds}"
        return f"{head} {{ match x {{ {' '.join(arms)} }} }}"

    def arm(self, path: str, item: Json) -> str:
        _, shape = variant(variant(item["inner"])[1]["kind"])
        is_open = "non_exhaustive" in item["attrs"]
        if isinstance(shape, dict):
            is_open |= shape["has_stripped_fields"]
            shape = shape["fields"]
        patterns, tests = [], []
        for number in shape or []:
            if number is None:
                is_open = True
                continue
            field = self.item(number)
            patterns.append(f"{field['name']}: f{field['name']}")
            tests.append(f"let _: *const {self.type(field['inner']['struct_field'])} = ")
            tests.append(f"&raw const *f{field['name']}; ")
        if is_open:
            patterns.append("..")
        return f"{path} {{ {', '.join(patterns)} }} => {{ {''.join(tests)}}}"

    def implementation(self, block: Json) -> Iterator[str]:
        if block["blanket_impl"] or block["is_negative"]:
            return
        self.own_type = self.type(block["for"])
        if trait := block["trait"]:
            if trait["path"].split("::")[-1] not in UNPROMISED:
                parameters, bounds = self.generics([block["generics"]])
                need = f"fn need<{', '.join([*parameters, 'Own'])}>() where Own: {self.path(trait)}"
                types = [name for name in parameters if not name.startswith("'")]
                call = f"need::<{', '.join([*types, self.own_type])}>()"
                head = f"fn f<{', '.join(parameters)}>() where {bounds}"
                yield f"{need}, {bounds} {{}} {head} {{ {call} }}".replace("'_", "'static")
            return
        for member in map(self.item, block["items"]):
            kind, inner = variant(member["inner"])
            path = f"<{self.own_type}>::{member['name']}"
            if kind == "function":
                yield self.call(path, inner, [block["generics"]])
            elif kind == "assoc_const":
                yield f"fn f() {{ let _: {self.type(inner['type'])} = {path}; }}"

    def call(self, path: str, function: Json, outer: list[Json]) -> str:
        """A function of the same signature, which hands its arguments on."""
        parameters, bounds = self.generics([*outer, function["generics"]])
        inputs, result = function["sig"]["inputs"], function["sig"]["output"]
        types = [self.type(one) for _, one in inputs]
        if inputs and inputs[0][0] == "self" and types[0].startswith("&'_"):
            types[0] = types[0].replace("'_", "'own", 1)
            parameters.insert(0, "'own")
            self.elided = "'own"
        returned = self.type(result) if result else "()"
        self.elided = "'_"
        declared = ", ".join(f"a{at}: {one}" for at, one in enumerate(types))
        passed = ", ".join(f"a{at}" for at in range(len(types)))
        const = "const " if function["header"]["is_const"] else ""
        head = f"{const}fn f<{', '.join(parameters)}>({declared}) -> {returned} where {bounds}"
        return f"{head} {{ {path}({passed}) }}"

    def generics(self, scopes: list[Json]) -> tuple[list[str], str]:
        """The names of the parameters, and a `where` clause."""
        names: list[str] = []
        clauses = []
        for scope in scopes:
            for parameter in scope["params"]:
                kind, inner = variant(parameter["kind"])
                if kind == "lifetime":
                    names.insert(0, parameter["name"])
                elif not inner["is_synthetic"]:
                    names.append(parameter["name"])
                    clauses.append(f"{parameter['name']}: {self.bounds(inner['bounds'])}")
            for predicate in scope["where_predicates"]:
                inner = predicate["bound_predicate"]
                clauses.append(f"{self.type(inner['type'])}: {self.bounds(inner['bounds'])}")
        return names, ", ".join(clauses)

    def bounds(self, bounds: list[Json]) -> str:
        parts = []
        for kind, inner in map(variant, bounds):
            if kind == "trait_bound":
                parts.append("?" * (inner["modifier"] == "maybe") + self.path(inner["trait"]))
            elif kind == "outlives":
                parts.append(self.lifetime(inner))
        return " + ".join(parts)

    def lifetime(self, name: str | None) -> str:
        return self.elided if name in (None, "'_") else str(name)

    def path(self, path: Json) -> str:
        home = tuple(self.crate["paths"][str(path["id"])]["path"])
        if home in self.public:
            name = self.public[home]
        elif home[0] in ("alloc", "core", "std"):
            name = f"std::{home[1]}::{home[-1]}"
        else:
            name = f"{home[0]}::{home[-1]}"
        if not path["args"]:
            return name
        kind, inner = variant(path["args"])
        if kind == "parenthesized":
            return name + self.signature(inner["inputs"], inner["output"])
        arguments = [
            self.lifetime(one) if kind == "lifetime" else self.type(one)
            for kind, one in map(variant, inner["args"])
        ]
        for one in inner["constraints"]:
            arguments.append(f"{one['name']} = {self.type(one['binding']['equality']['type'])}")
        return f"{name}<{', '.join(arguments)}>"

    def signature(self, inputs: list[Json], result: Json) -> str:
        return f"({', '.join(map(self.type, inputs))}) -> {self.type(result) if result else '()'}"

    def type(self, value: Json) -> str:
        kind, inner = variant(value)
        match kind:
            case "primitive" | "generic":
                return self.own_type if inner == "Self" else str(inner)
            case "resolved_path":
                return self.path(inner)
            case "tuple":
                return f"({''.join(self.type(one) + ',' for one in inner)})"
            case "slice":
                return f"[{self.type(inner)}]"
            case "array":
                return f"[{self.type(inner['type'])}; {inner['len']}]"
            case "borrowed_ref":
                mutable = "mut " * inner["is_mutable"]
                return f"&{self.lifetime(inner['lifetime'])} {mutable}({self.type(inner['type'])})"
            case "impl_trait":
                return f"impl {self.bounds(inner)}"
            case "dyn_trait":
                return "dyn " + " + ".join(self.path(one["trait"]) for one in inner["traits"])
            case "function_pointer":
                inputs = [one for _, one in inner["sig"]["inputs"]]
                return "fn" + self.signature(inputs, inner["sig"]["output"])
        raise ValueError(f"a type of the kind {kind} is not supported")
