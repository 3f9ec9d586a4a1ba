"""Archive catalogues as Shaanxi exchanges them (陕档局发〔2022〕33号): read, check, convert and hand over."""
