"""The step of a transfer at which the two keys are chosen."""

from neopack_gui.signatures.keys_step import KeysStep


class KeysPage(KeysStep):
    def settings_changed(self) -> None:
        """The step before checked the records under the old settings, so it is entered again."""
        wizard = self.wizard()
        wizard.back()
        wizard.currentPage().initializePage()
