// What anywidget runs for every element. It waits for the library, which has the element's script.

export default () => {
  let library, widget;
  return {
    initialize(context) {
      // This is not awaited, because anywidget gives this step only two seconds.
      library = findLibrary(context.model);
      widget = library.then(({ scripts, addStyles }) => {
        addStyles(document);
        const own = scripts[context.model.get("_script")]()();
        return { ...own, cleanUp: own.initialize?.(context) };
      });
      return async () => (await widget).cleanUp?.();
    },
    async render(context) {
      const { model, el } = context;
      const words = "The code of this widget has not arrived yet. Python may be busy, or out of reach.";
      const { addStyles } = await awaitAloud(library, model, el, words);
      if (el.getRootNode().host) addStyles(el.getRootNode()); // marimo draws in a shadow root.
      return (await widget).render(context);
    },
  };
};
