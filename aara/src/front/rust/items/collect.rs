//! Takes syn's items apart into the tables of a [`Crate`].

use super::modules::{Module, Standing};
use super::names::Definition;
use super::{
    Crate, Data, DataId, Function, FunctionId, FunctionKind, ModuleId, Owner, Variant, name_of,
};
use std::cell::OnceCell;
use std::rc::Rc;
use syn::visit::Visit;
use syn::{Attribute, ImplItem, Item, TraitItem, Visibility, parse_quote};

impl Crate {
    /// Puts `items` in view, but for those that exist only in tests.
    pub fn new(attributes: Vec<Attribute>, items: Vec<Item>) -> Self {
        let mut view = Self { modules: vec![Module::default()], ..Self::default() };
        view.add_root(attributes, items);
        view
    }

    /// The same for all the items of a crate, among which `crate::` paths and macros can be followed.
    #[cfg(feature = "cli")]
    pub fn whole(items: Vec<Item>) -> Self {
        let mut view = Self { modules: vec![Module::default()], is_whole: true, ..Self::default() };
        view.add_root(Vec::new(), items);
        view
    }

    pub(super) fn add_root(&mut self, attributes: Vec<Attribute>, items: Vec<Item>) -> ModuleId {
        let root = ModuleId::new(self.modules.len());
        self.modules.push(Module::new(String::new(), None, attributes));
        self.add_items(root, items);
        root
    }

    pub(super) fn add_items(&mut self, module: ModuleId, items: Vec<Item>) {
        for item in items {
            self.add_item(module, item);
        }
    }

    fn add_item(&mut self, module: ModuleId, item: Item) {
        let (attributes, visibility) = marks_of(&item);
        let is_public = !matches!(visibility, Visibility::Inherited);
        let standing = Standing { is_built: is_built(attributes), is_public };
        match item {
            _ if is_for_tests(attributes) => {}
            Item::Fn(item) => {
                let function =
                    Function::new(item.attrs, item.vis, item.sig, Some(*item.block), module);
                self.declare(function, standing);
            }
            Item::Const(item) => {
                self.declare(constant(&item.ident, &item.ty, Some(*item.expr), module), standing)
            }
            Item::Static(item) => {
                let mut function = constant(&item.ident, &item.ty, Some(*item.expr), module);
                if matches!(item.mutability, syn::StaticMutability::Mut(_)) {
                    function.kind = FunctionKind::Variable;
                }
                self.declare(function, standing);
            }
            Item::Struct(_) | Item::Enum(_) => {
                if let Some(id) = self.add_data(module, item) {
                    let name = self.data(id).name.clone();
                    self.modules[module.at()].define(name, Definition::Data(id), standing);
                }
            }
            Item::Type(alias) => {
                let definition = Definition::Alias(self.aliases.len());
                self.modules[module.at()].define(name_of(&alias.ident), definition, standing);
                self.aliases.push((module, alias));
            }
            Item::Impl(item) => self.add_impl(module, item),
            Item::Trait(item) => self.add_trait(module, item, standing),
            Item::Use(item) => self.modules[module.at()].import(Vec::new(), &item.tree, standing),
            Item::Mod(syn::ItemMod { attrs, ident, content: Some((_, items)), .. }) => {
                let name = name_of(&ident);
                let inner = self.add_module(module, name.clone(), attrs);
                self.modules[module.at()].define(name, Definition::Module(inner), standing);
                self.add_items(inner, items);
            }
            Item::Macro(item) => self.add_macro(module, item, standing.is_built),
            _ => {}
        }
    }

    fn add_module(
        &mut self,
        parent: ModuleId,
        name: String,
        attributes: Vec<Attribute>,
    ) -> ModuleId {
        self.modules.push(Module::new(name, Some(parent), attributes));
        ModuleId::new(self.modules.len() - 1)
    }

    pub(in crate::front::rust) fn add_data(&self, module: ModuleId, item: Item) -> Option<DataId> {
        let variant = |ident: syn::Ident, attributes, fields| Variant {
            name: name_of(&ident),
            ident,
            attributes,
            fields,
        };
        let is_enum = matches!(item, Item::Enum(_));
        let (attributes, ident, generics, variants) = match item {
            Item::Struct(item) => (
                item.attrs,
                item.ident.clone(),
                item.generics,
                vec![variant(item.ident, Vec::new(), item.fields)],
            ),
            Item::Enum(item) => {
                let variants =
                    item.variants.into_iter().map(|own| variant(own.ident, own.attrs, own.fields));
                (item.attrs, item.ident, item.generics, variants.collect())
            }
            _ => return None,
        };
        let mut all = self.data.borrow_mut();
        let (name, layout) = (name_of(&ident), OnceCell::new());
        all.push(Rc::new(Data {
            name,
            ident,
            is_enum,
            module,
            generics,
            variants,
            attributes,
            layout,
        }));
        Some(DataId::new(all.len() - 1))
    }

    fn add_impl(&mut self, module: ModuleId, item: syn::ItemImpl) {
        let types = item.items.iter().filter_map(|member| match member {
            ImplItem::Type(alias) => Some((alias.ident.clone(), alias.ty.clone())),
            _ => None,
        });
        let owner = Rc::new(Owner {
            types: types.collect(),
            attributes: item.attrs,
            generics: item.generics,
            ty: Some(*item.self_ty),
            of_trait: item.trait_.map(|(_, path, _)| path),
        });
        if let Some(of_trait) = owner.trait_name() {
            self.implementations.entry(of_trait).or_default().push((module, owner.clone()));
        }
        for member in item.items {
            let function = match member {
                ImplItem::Fn(own) if !is_for_tests(&own.attrs) => {
                    Function::new(own.attrs, own.vis, own.sig, Some(own.block), module)
                }
                ImplItem::Const(own) => constant(&own.ident, &own.ty, Some(own.expr), module),
                _ => continue,
            };
            let is_built = is_built(&owner.attributes) && is_built(&function.attributes);
            let standing = Standing { is_built, is_public: true };
            self.declare(Function { owner: Some(owner.clone()), ..function }, standing);
        }
    }

    fn add_trait(&mut self, module: ModuleId, item: syn::ItemTrait, standing: Standing) {
        self.modules[module.at()].define(name_of(&item.ident), Definition::Trait, standing);
        let owner = Rc::new(Owner {
            attributes: item.attrs,
            generics: item.generics,
            ty: None,
            of_trait: Some(item.ident.into()),
            types: Vec::new(),
        });
        for member in item.items {
            if let TraitItem::Fn(own) = member {
                let function =
                    Function::new(own.attrs, item.vis.clone(), own.sig, own.default, module);
                self.declare(Function { owner: Some(owner.clone()), ..function }, standing);
            }
        }
    }

    fn declare(&mut self, mut function: Function, standing: Standing) {
        let (module, name) = (function.module, function.name.clone());
        let id = FunctionId::new(self.functions.borrow().len());
        match function.owner {
            Some(_) => {
                // Of two that fit a call, the first is taken.
                let all = self.associated.entry(name.clone()).or_default();
                all.insert(if standing.is_built { 0 } else { all.len() }, id);
            }
            None => {
                self.modules[module.at()].define(name.clone(), Definition::Function(id), standing)
            }
        }
        let mut inner = InnerItems(Vec::new());
        if let Some(block) = &function.block {
            inner.visit_block(block);
            self.in_view.extend((!function.is_constant()).then_some(id));
        }
        if !inner.0.is_empty() {
            function.module = self.add_module(module, name, Vec::new());
            self.modules[function.module.at()].function = Some(id);
        }
        let own = function.module;
        self.add_function(function);
        self.add_items(own, inner.0);
    }
}

impl Function {
    pub(in crate::front::rust) fn new(
        attributes: Vec<Attribute>,
        visibility: Visibility,
        header: syn::Signature,
        block: Option<syn::Block>,
        module: ModuleId,
    ) -> Self {
        Self {
            name: name_of(&header.ident),
            kind: FunctionKind::Written,
            attributes,
            visibility,
            header,
            block,
            owner: None,
            module,
            signature: OnceCell::new(),
        }
    }
}

fn constant(
    name: &syn::Ident,
    ty: &syn::Type,
    value: Option<syn::Expr>,
    module: ModuleId,
) -> Function {
    let mut header: syn::Signature = parse_quote!(fn constant());
    header.ident = name.clone();
    header.output = syn::ReturnType::Type(Default::default(), Box::new(ty.clone()));
    let block = value.map(|value| syn::Block {
        brace_token: Default::default(),
        stmts: vec![syn::Stmt::Expr(value, None)],
    });
    let function = Function::new(Vec::new(), Visibility::Inherited, header, block, module);
    Function { kind: FunctionKind::Constant, ..function }
}

fn marks_of(item: &Item) -> (&[Attribute], &Visibility) {
    match item {
        Item::Const(syn::ItemConst { attrs, vis, .. })
        | Item::Enum(syn::ItemEnum { attrs, vis, .. })
        | Item::Fn(syn::ItemFn { attrs, vis, .. })
        | Item::Mod(syn::ItemMod { attrs, vis, .. })
        | Item::Static(syn::ItemStatic { attrs, vis, .. })
        | Item::Struct(syn::ItemStruct { attrs, vis, .. })
        | Item::Trait(syn::ItemTrait { attrs, vis, .. })
        | Item::Type(syn::ItemType { attrs, vis, .. })
        | Item::Use(syn::ItemUse { attrs, vis, .. }) => (attrs, vis),
        Item::Impl(syn::ItemImpl { attrs, .. }) | Item::Macro(syn::ItemMacro { attrs, .. }) => {
            (attrs, &Visibility::Inherited)
        }
        _ => (&[], &Visibility::Inherited),
    }
}

fn is_built(attributes: &[Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|own| own.meta.require_list().ok());
    !lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "false")
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        syn::Meta::List(list) if list.path.is_ident("cfg") => {
            let condition = list.tokens.to_string().replace(' ', "");
            condition == "test" || condition.starts_with("all(test,")
        }
        meta => meta.path().segments.last().is_some_and(|last| last.ident == "test"),
    })
}

/// The items that a body declares, at any depth.
struct InnerItems(Vec<Item>);

impl Visit<'_> for InnerItems {
    fn visit_item(&mut self, item: &Item) {
        self.0.push(item.clone());
    }
}
